// Asks the server for news every second, and hands it to the parts of the page.
import { openAct } from "./act.js";
import { address, linked } from "./address.js";
import * as api from "./api.js";
import { showCustomer } from "./customer.js";
import { showDay } from "./day.js";
import { showDevices } from "./devices.js";
import { showDiagram } from "./diagram.js";
import { setText } from "./dom.js";
import { showFleet, worstFirst } from "./fleet.js";
import { showProfile } from "./profile.js";
import { showActs, showHolds, showKnowledge } from "./record.js";
import { showBanner, showFigures } from "./status.js";

const PAUSE_MS = 1000;
const byId = (id) => document.getElementById(id);
const signIn = byId("sign-in");
const tabs = [...document.querySelectorAll("#diagram .tabs button")];

/** The feeder on show: { feeder, diagram, live, detail, score, acts }, with the address's `device` and `at`. */
let state = null;
let everyFeeder = [];
let controlled = true;
let heardAt = null;
let wake = () => {};



function showVoltages() {
  const voltageOf = (point) => (controlled ? point.pu : point.uncontrolled_pu);
  showDiagram(state, controlled, voltageOf);
  showProfile(state, controlled, voltageOf);
}

function showOnly(id, notice = "") {
  for (const each of ["notice", "feeder", "customer"]) byId(each).hidden = each !== id;
  setText(byId("notice"), notice);
}

/** On the feeder's clock, as a datetime-local field takes it. */
function localTime(time, zone) {
  const [day, month, year, hour, minute] = Charts.clock(zone, { year: "numeric", month: "2-digit", day: "2-digit" })(time / 1000).match(/\d+/g);
  return `${year}-${month}-${day}T${hour}:${minute}`;
}

function showToolbar(feeder, { device, at }, shown) {
  const form = byId("when");
  const go = (time) => (location.hash = address({ id: feeder.id, device, at: time }));
  const input = form.querySelector("input");
  byId("toolbar").hidden = false;
  byId("controls").hidden = Boolean(at || device);
  Object.assign(form.querySelector("a"), { href: address({ id: feeder.id, device }), hidden: !at });
  if (shown && !form.contains(document.activeElement)) input.value = localTime(shown, feeder.timezone);
  form.onsubmit = (event) => {
    event.preventDefault();
    go(input.value);
  };
  for (const button of form.querySelectorAll("[data-step]")) {
    button.disabled = !shown;
    button.onclick = () => {
      const time = shown + 60000 * feeder.interval_minutes * button.dataset.step;
      input.value = localTime(time, feeder.timezone);
      go(new Date(time).toISOString().replace(".000", ""));
    };
  }
}

async function refreshFeeder(feeder, { device, at }) {
  const same = state?.feeder.id === feeder.id ? state : null;
  const before = same?.device === device && same?.at === at ? same : null;
  const live = await api.live(feeder.id, before?.live.version);
  const diagram = same?.live.diagram_version === live.diagram_version ? same.diagram : await api.diagram(feeder.id);
  const next = { ...before, feeder, diagram, live, device, at };
  // The past stays as it is, once its readings have come.
  const news = !before || (live.detail && !(at && (device || before.detail.known)));
  if (news && device) next.statement = await api.statement(feeder.id, device, at);
  if (news && !device) {
    [next.detail, next.score, next.acts] = await Promise.all([at ? api.past(feeder.id, at) : live.detail, api.score(feeder.id), api.acts(feeder.id)]);
  }
  state = next;
  const shown = (device ? state.statement.command : state.detail.decision)?.valid_from;
  showToolbar(feeder, state, shown && Date.parse(shown));
  showOnly(device ? "customer" : "feeder");
  const always = device ? [] : [showBanner, showHolds];
  const onNews = device ? [showCustomer] : [showFigures, showVoltages, showDay, showDevices, showKnowledge, showActs];
  for (const show of news ? [...always, ...onNews] : always) show(state);
}

/** Shows the feeder in the address, else the one already on show, else the worst. */
async function refresh() {
  const { feeders, unreachable } = await api.fleet();
  const ranked = worstFirst(feeders, state);
  byId("missing").hidden = !unreachable;
  setText(byId("missing"), `No answer from ${unreachable}: its feeders are missing here.`);
  const view = linked();
  const id = view.id || state?.feeder.id || ranked[0]?.id;
  const feeder = ranked.find((one) => one.id === id);
  everyFeeder = ranked;
  byId("stop-all").hidden = ranked.length === 0;
  showFleet(ranked, id);
  let notice = id ? `The feeder “${id}” is not being served just now.` : "No feeder is being served.";
  try {
    if (feeder) return await refreshFeeder(feeder, view);
  } catch (failure) {
    if (!(failure instanceof api.Refusal)) throw failure;
    notice = `This cannot be shown: ${failure.message}.`;
  }
  state = null;
  byId("fleet").hidden = ranked.length === 0;
  byId("toolbar").hidden = true;
  if (feeder) showToolbar(feeder, view, null);
  showOnly("notice", notice);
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
document.addEventListener("click", ({ target }) => {
  const act = target.closest("[data-act]")?.dataset.act;
  if (act && state) openAct([state.feeder], state.diagram.devices, JSON.parse(act), () => wake());
});
byId("stop-all").onclick = () => openAct(everyFeeder, [], { act: "mode", mode: "fallback" }, () => wake());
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
