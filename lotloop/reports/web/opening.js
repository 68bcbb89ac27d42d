// Opens the control room: at once on loopback, and elsewhere once the token is given.
function openRoom() {
  if (byId("token")) wireControls();
  setTimeout(keepUp, EVERY);
}

async function unlock() {
  const token = byId("token").value;
  const headers = authorisation();
  const response = await fetch(location.pathname, { cache: "no-cache", headers });
  if (!response.ok) throw new Error(response.status === 401 ? WRONG_TOKEN : response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!byId("locked")) return ""; // an earlier click has opened it
  readingHeaders = headers;
  document.title = page.title;
  document.querySelector("main").replaceWith(page.querySelector("main"));
  byId("token").value = token;
  draw(document);
  openRoom();
  return "";
}

byId("unlock")?.addEventListener("submit", (submitted) => {
  submitted.preventDefault();
  attempt(byId("unlock-said"), unlock);
});
if (!byId("locked")) openRoom();
