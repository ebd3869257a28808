// Completes repository paths. As one is typed into a field whose list is
// #path-completions, the server is asked for the options of that list.
{
  const list = document.getElementById("path-completions");
  let pending; // the AbortController of the last request

  async function complete({ target }) {
    if (!list || target.list !== list) return;
    pending?.abort();
    if (!target.value.startsWith("/")) return list.replaceChildren();
    pending = new AbortController();
    try {
      const address = "/paths?" + new URLSearchParams({ typed: target.value });
      const response = await fetch(address, { signal: pending.signal, headers: { "Waymark-Live": "1" } });
      const answer = document.createElement("template");
      answer.innerHTML = await response.text();
      list.replaceChildren(...answer.content.querySelectorAll("datalist option"));
    } catch {
      // The field works without completions, and the form reports a lost connection.
    }
  }

  document.addEventListener("input", complete);
}
