// Each view has an address after the #, so that Back, a reload and a link all work, in a file too.
import { useLayoutEffect, useState } from "preact/hooks";

export type ViewName = "overview" | "schedule" | "orders" | "items" | "machines" | "suppliers" | "lists" | "more";

export interface Route {
  view: string;
  /** The order, the item, the machine, the supplier or the lot that is shown. */
  key?: string;
}

export function addressOf(view: ViewName, key?: string): string {
  return key === undefined ? `#/${view}` : `#/${view}/${encodeURIComponent(key)}`;
}

function routeOf(hash: string, home: ViewName): Route {
  const [, view, key] = hash.split("/");
  try {
    return { view: view || home, key: key === undefined ? undefined : decodeURIComponent(key) };
  } catch {
    return { view: home }; // it was mistyped
  }
}

export function useRoute(home: ViewName): Route {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return routeOf(hash, home);
}
