// Keeps the control room up to date. Only what has changed is touched, so zoom, focus and typing survive.
const EVERY = 1000;
const PATIENCE = 5000;
let readingHeaders = {}; // beyond loopback, they hold the token that opened the page
let asked = 0;
let shown = 0;

async function refresh() {
  const offline = document.getElementById("offline");
  if (!offline) return; // the page is still locked
  const turn = ++asked;
  let text;
  try {
    const signal = AbortSignal.timeout(PATIENCE);
    const response = await fetch(location.pathname, { cache: "no-cache", headers: readingHeaders, signal });
    if ([401, 403].includes(response.status)) return location.reload(); // it was restarted with another token
    if (!response.ok) throw new Error(response.statusText);
    text = await response.text();
  } catch {
    offline.hidden = false;
    document.body.classList.add("is-offline");
    document.querySelector(".answer").textContent = "No answer from the daemon.";
    return;
  }
  if (turn < shown) return;
  shown = turn;
  offline.hidden = true;
  document.body.classList.remove("is-offline");
  const page = new DOMParser().parseFromString(text, "text/html");
  updateSections(page);
  updateTexts(page);
}

function updateSections(page) {
  const parent = document.getElementById("sections");
  const known = new Map([...parent.children].map((section) => [section.dataset.title, section]));
  for (const section of [...page.getElementById("sections").children]) {
    const area = known.get(section.dataset.title)?.querySelector(".figure");
    const data = section.querySelector("script")?.textContent;
    if (!known.has(section.dataset.title)) {
      draw(parent.appendChild(section.cloneNode(true)));
    } else if (area && area.nextElementSibling.textContent !== data) {
      area.nextElementSibling.textContent = data;
      show(area);
    }
  }
}

function updateTexts(page) {
  const fresh = new Map([...page.querySelectorAll("[data-live]")].map((part) => [part.dataset.live, part]));
  const focused = document.activeElement?.id;
  for (const part of document.querySelectorAll("[data-live]")) {
    const now = fresh.get(part.dataset.live);
    if (now && now.innerHTML !== part.innerHTML) part.replaceChildren(...now.cloneNode(true).childNodes);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus({ preventScroll: true });
}

async function keepUp() {
  try {
    await refresh();
  } finally {
    setTimeout(keepUp, EVERY);
  }
}
