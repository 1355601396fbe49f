// The address names the view, as #feeder?device=pv7&at=2025-11-03T12:00, so that it can be sent to a colleague.

export function linked() {
  const [id, query = ""] = location.hash.slice(1).split("?");
  const { device, at } = Object.fromEntries(new URLSearchParams(query));
  try {
    return { id: decodeURIComponent(id), device, at };
  } catch {
    return { id: "" };
  }
}

export function address({ id, device, at }) {
  const query = new URLSearchParams(Object.entries({ device, at }).filter(([, value]) => value)).toString();
  return `#${encodeURIComponent(id)}${query && `?${query}`}`;
}
