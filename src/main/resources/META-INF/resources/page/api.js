// Addresses are relative, so that the page also works below a proxy's prefix.

const PATIENCE_MS = 10000;
const TOKEN = "feedertwin-token";

/** The server answered, and said no. */
export class Refusal extends Error {
  constructor(status, reason) {
    super(reason ?? `the server answered ${status}`);
    this.status = status;
  }
}

async function get(path) {
  const token = sessionStorage.getItem(TOKEN);
  const response = await fetch(`api/v1/feeders${path}`, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    cache: "no-store",
    signal: AbortSignal.timeout(PATIENCE_MS),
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
export const diagram = (id) => get(`/${encodeURIComponent(id)}/diagram`).then((response) => response.json());
export const live = (id, known = "") =>
  get(`/${encodeURIComponent(id)}/live?known=${encodeURIComponent(known)}`).then((response) => response.json());
