// The dialog in which an act is previewed and then confirmed. Nothing else on the page changes until the server has it.
import * as api from "./api.js";
import { amount, element, plural, setText, table } from "./dom.js";

const NAME = "feedertwin-operator";
const AT_ONCE = 4;
const dialog = document.getElementById("act");
const form = dialog.querySelector("form");
const fields = form.elements;
const effect = document.getElementById("effect");
const fault = form.querySelector(".bad");
const [cancel, confirm] = form.querySelectorAll(".buttons button");

const TITLES = {
  mode: () => "Change the mode",
  override: () => "Hold a device",
  release: ({ device }) => `End the hold on ${device}`,
  acknowledge: ({ kind }) => (kind === "feeder-changed" ? "Accept the changed file" : "Acknowledge the alarm"),
  reset: () => "Forget what the twin has learnt",
};

/** { feeders, asked, done }, and `round`, by which the answer to an older preview is told from the newest. */
let job = null;

function actFor(feeder) {
  const { asked } = job;
  if (asked.act === "mode") return { act: "mode", mode: asked.mode ?? fields.mode.value };
  if (asked.act !== "override") return asked;
  const now = feeder.clock === "wall" || !feeder.decision ? Date.now() : Date.parse(feeder.decision.valid_from);
  const number = (name) => (fields[name].value === "" ? undefined : fields[name].valueAsNumber);
  const until = new Date(now + 3600000 * (number("hours") ?? 0)).toISOString();
  return { act: "override", device: fields.device.value, p_limit_kw: number("p_limit_kw"), q_kvar: number("q_kvar"), until };
}

/** Asks for each feeder, a few at a time, until `wanted` says no. Gives [{ feeder, answer or failure }]. */
async function forEach(feeders, ask, wanted) {
  const waiting = [...feeders];
  const results = [];
  const work = async () => {
    while (waiting.length > 0 && wanted(results.length)) {
      const feeder = waiting.shift();
      results.push(await ask(feeder).then((answer) => ({ feeder, answer }), (failure) => ({ feeder, failure })));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return results;
}

function showFailures(failed, outcome) {
  const { feeder, failure } = failed[0];
  const refused = failure instanceof api.Refusal;
  const where = job.feeders.length > 1 ? ` for ${plural(failed.length, "feeder")}, such as ${feeder.id}` : "";
  if (failure.status === 401 || failure.status === 403) fields.token.parentElement.hidden = false;
  setText(fault, refused ? `${outcome}${where}: ${failure.message}.` : `No answer came${where}. Look at the list of acts before you try again.`);
}

function showEffect(results) {
  const figures = (decisions) => {
    const known = (name) => decisions.map((decision) => decision?.[name] ?? NaN);
    const sum = (name) => known(name).reduce((total, value) => total + value, 0);
    return [Charts.number(Math.max(...known("v_max_pu")), 3), Charts.number(Math.min(...known("v_min_pu")), 3), amount(sum("curtailed_kw"))];
  };
  const [before, after] = [figures(results.map(({ feeder }) => feeder.decision)), figures(results.map(({ answer }) => answer))];
  const rows = ["Highest voltage, pu", "Lowest voltage, pu", "Curtailed, kW"].map((name, i) => [name, before[i], after[i]]);
  const unsafe = results.filter(({ answer }) => answer.status === "limits-violated" || answer.alarms.some(({ kind }) => kind === "limits-violated"));
  const notes = [
    unsafe.length > 0 && element("p", "bad", `The limits are not expected to hold${results.length > 1 ? ` on ${plural(unsafe.length, "feeder")}` : ""}.`),
    results[0].answer.mode === "shadow" && element("p", "muted", "In shadow mode these are the figures of commands that no device gets. Devices stay on their last fallback."),
  ];
  effect.replaceChildren(table([" Expected", "Now", "After"], rows), ...notes.filter(Boolean));
}

async function preview() {
  const mine = job;
  const round = ++mine.round;
  const current = () => job === mine && mine.round === round;
  confirm.disabled = true;
  setText(fault, "");
  if (fields.token.value) api.setToken(fields.token.value.trim());
  if (mine.asked.act === "override" && !fields.p_limit_kw.value && !fields.q_kvar.value) {
    return effect.replaceChildren(element("p", "muted", "Give a limit or a reactive power to see the effect."));
  }
  const results = await forEach(mine.feeders, (feeder) => api.preview(feeder.id, actFor(feeder)), (done) => {
    if (current()) setText(effect, `Working out the effect${done > 0 ? `: ${done} of ${mine.feeders.length}` : "…"}`);
    return current();
  });
  if (!current()) return;
  const [known, failed] = [results.filter(({ answer }) => answer), results.filter(({ failure }) => failure)];
  effect.replaceChildren();
  if (known.length > 0) showEffect(known);
  if (failed.length > 0) showFailures(failed, "There is no preview");
  confirm.disabled = known.length === 0;
}

/** A new hold replaces the device's present one, so it starts from that: a blank field would release what is held. */
function startFromHold() {
  const hold = job.feeders[0].overrides.find(({ device }) => device === fields.device.value);
  if (hold || job.hold) for (const name of ["p_limit_kw", "q_kvar"]) fields[name].value = hold?.[name] ?? "";
  job.hold = hold;
}

let typing;
form.oninput = ({ target }) => {
  if (target.name === "by" || target.name === "reason") return;
  if (target.name === "device") startFromHold();
  job.round++;
  confirm.disabled = true;
  clearTimeout(typing);
  typing = setTimeout(() => job && preview(), 300);
};

form.onsubmit = async (event) => {
  event.preventDefault();
  const mine = job;
  const [by, reason] = [fields.by.value.trim(), fields.reason.value.trim()];
  const requests = new Map(mine.feeders.map((feeder) => [feeder, { ...actFor(feeder), by, reason }]));
  sessionStorage.setItem(NAME, by);
  confirm.disabled = cancel.disabled = true;
  const results = await forEach(mine.feeders, (feeder) => api.act(feeder.id, requests.get(feeder)), () => true);
  confirm.disabled = cancel.disabled = false;
  mine.done();
  const failed = results.filter(({ failure }) => failure);
  if (failed.length === 0) return dialog.close();
  job = mine;
  if (!dialog.open) dialog.showModal();
  showFailures(failed, "It was not confirmed");
  mine.feeders = failed.map(({ feeder }) => feeder);
};

cancel.onclick = () => dialog.close();
dialog.onclose = () => (job = dialog.open ? job : null);

/** @param asked the act, less what the operator is to fill in */
export function openAct(feeders, devices, asked, done) {
  job = { feeders, asked, done, round: 0 };
  clearTimeout(typing);
  form.reset();
  const all = feeders.length > 1;
  setText(form.querySelector("h2"), all ? `Put ${plural(feeders.length, "feeder")} on fallbacks` : `${feeders[0].id}: ${TITLES[asked.act](asked)}`);
  for (const label of form.querySelectorAll("[data-for]")) label.hidden = label.dataset.for !== asked.act || Boolean(asked.mode);
  fields.device.replaceChildren(...devices.map(({ id }) => new Option(id, id, false, id === asked.device)));
  if (asked.act === "override") startFromHold();
  fields.mode.value = feeders[0].mode;
  fields.by.value = sessionStorage.getItem(NAME) ?? "";
  fields.token.parentElement.hidden = api.hasToken();
  dialog.showModal();
  preview();
}
