// Asks the server for news every second, and hands it to the parts of the page.
import * as api from "./api.js";
import { showDay } from "./day.js";
import { showDevices } from "./devices.js";
import { showDiagram } from "./diagram.js";
import { setText } from "./dom.js";
import { showFleet, worstFirst } from "./fleet.js";
import { showProfile } from "./profile.js";
import { showBanner, showFigures } from "./status.js";

const PAUSE_MS = 1000;
const byId = (id) => document.getElementById(id);
const signIn = byId("sign-in");
const tabs = [...document.querySelectorAll("#diagram .tabs button")];

/** The feeder on show: { feeder, diagram, live, detail }. */
let state = null;
let controlled = true;
let heardAt = null;
let wake = () => {};

function linkedId() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return "";
  }
}

function showVoltages() {
  const voltageOf = (point) => (controlled ? point.pu : point.uncontrolled_pu);
  showDiagram(state, controlled, voltageOf);
  showProfile(state, controlled, voltageOf);
}

function showNotice(text) {
  byId("notice").hidden = !text;
  byId("feeder").hidden = Boolean(text);
  setText(byId("notice"), text);
}

async function refreshFeeder(feeder) {
  const before = state?.feeder.id === feeder.id ? state : null;
  const live = await api.live(feeder.id, before?.live.version);
  const diagram = before?.live.diagram_version === live.diagram_version ? before.diagram : await api.diagram(feeder.id);
  state = { feeder, diagram, live, detail: live.detail ?? before.detail };
  showNotice("");
  showBanner(state);
  if (live.detail) {
    for (const show of [showFigures, showVoltages, showDay, showDevices]) show(state);
  }
}

/** Shows the feeder in the address, else the one already on show, else the worst. */
async function refresh() {
  const { feeders, unreachable } = await api.fleet();
  const ranked = worstFirst(feeders, state);
  byId("missing").hidden = !unreachable;
  setText(byId("missing"), `No answer from ${unreachable}: its feeders are missing here.`);
  const id = linkedId() || state?.feeder.id || ranked[0]?.id;
  const feeder = ranked.find((one) => one.id === id);
  showFleet(ranked, id);
  try {
    if (feeder) return await refreshFeeder(feeder);
  } catch (failure) {
    if (!(failure instanceof api.Refusal)) throw failure;
  }
  state = null;
  byId("fleet").hidden = ranked.length === 0;
  showNotice(id ? `The feeder “${id}” is not being served just now.` : "No feeder is being served.");
}

function showConnection(failure) {
  const locked = failure?.status === 401;
  const lost = Boolean(failure) && !locked;
  signIn.hidden = !locked;
  byId("layout").hidden = locked;
  setText(signIn.querySelector(".bad"), locked && api.hasToken() ? "That token was refused." : "");
  document.body.classList.toggle("offline", Boolean(failure));
  setText(byId("connection"), locked ? "Locked" : lost ? "Disconnected" : "Live");
  byId("lost").hidden = !lost;
  if (lost) {
    const cause = failure instanceof api.Refusal ? `: ${failure.message}` : "";
    const since = heardAt ? ` What is shown is from ${heardAt.toLocaleTimeString("en-GB")}.` : "";
    setText(byId("lost"), `Connection lost${cause}.${since} Trying again.`);
    document.title = "Connection lost · feedertwin";
  }
}

tabs.forEach((tab, index) => {
  tab.onclick = () => {
    controlled = index === 0;
    for (const other of tabs) other.setAttribute("aria-pressed", other === tab);
    showVoltages();
  };
});
signIn.onsubmit = (event) => {
  event.preventDefault();
  api.setToken(signIn.querySelector("input").value.trim());
  signIn.reset();
  wake();
};
addEventListener("hashchange", () => wake());
document.addEventListener("visibilitychange", () => wake());

for (;;) {
  const began = performance.now();
  try {
    await refresh();
    heardAt = new Date();
    showConnection(null);
  } catch (failure) {
    console.warn(failure);
    showConnection(failure);
  }
  // A large fleet or a busy server is asked less often.
  await new Promise((resolve) => {
    wake = resolve;
    setTimeout(resolve, Math.min(5 * PAUSE_MS, Math.max(PAUSE_MS, 3 * (performance.now() - began))));
  });
}
