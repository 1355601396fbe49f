// Addresses are relative, so that the page also works below a proxy's prefix.

const PATIENCE_MS = 10000;
const ACT_PATIENCE_MS = 200000;
const TOKEN = "feedertwin-token";

/** The server answered, and said no. */
export class Refusal extends Error {
  constructor(status, reason) {
    super(reason ?? `the server answered ${status}`);
    this.status = status;
  }
}

async function get(path, body) {
  const token = sessionStorage.getItem(TOKEN);
  const response = await fetch(`api/v1/feeders${path}`, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: { ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) },
    cache: "no-store",
    signal: AbortSignal.timeout(body ? ACT_PATIENCE_MS : PATIENCE_MS),
  });
  if (!response.ok) throw new Refusal(response.status, (await response.json().catch(() => null))?.error);
  return response;
}

/** `unreachable` names any instance of a fleet that did not answer, and whose feeders are therefore missing. */
export async function fleet() {
  const response = await get("");
  return { feeders: await response.json(), unreachable: response.headers.get("Feedertwin-Unreachable") };
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const setToken = (token) => sessionStorage.setItem(TOKEN, token);

const part = encodeURIComponent;
const json = (id, path, body) => get(`/${part(id)}${path}`, body).then((response) => response.json());
const when = (at) => (at ? `?at=${part(at)}` : "");

export const diagram = (id) => json(id, "/diagram");
export const live = (id, known = "") => json(id, `/live?known=${part(known)}`);
export const past = (id, at) => json(id, `/past${when(at)}`);
export const acts = (id) => json(id, "/acts");
export const score = (id) => json(id, "/score");
export const statement = (id, device, at) => json(id, `/devices/${part(device)}${when(at)}`);
export const statementCsv = (id, device, at) => get(`/${part(id)}/devices/${part(device)}/csv${when(at)}`).then((response) => response.blob());
export const preview = (id, act) => json(id, "/preview", act);
export const act = (id, request) => json(id, "/acts", request);
