// Fields that name the list of completions fill it as a path is typed.
{
  const list = document.getElementById("path-completions");
  let asking;

  async function complete({ target }) {
    if (!list || target.list !== list) return;
    asking?.abort();
    if (!target.value.startsWith("/")) return list.replaceChildren();
    asking = new AbortController();
    try {
      const address = "/paths?" + new URLSearchParams({ typed: target.value });
      const response = await fetch(address, { signal: asking.signal, headers: { "Waymark-Live": "1" } });
      const answer = document.createElement("template");
      answer.innerHTML = await response.text();
      list.replaceChildren(...answer.content.querySelectorAll("datalist option"));
    } catch {
      // The field works without completions, and the form reports a lost connection.
    }
  }

  document.addEventListener("input", complete);
}
