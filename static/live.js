// Live forms. Typing inside an element marked data-live sends its form to the
// attribute's address, or, when that is empty, to the action of a GET form.
// Each top-level element of the answer replaces the one with the same id.
{
  const pauseMs = 140;
  const headers = { "Waymark-Live": "1" };
  const pending = new WeakMap(); // data-live element → its AbortController

  document.addEventListener("input", ({ target }) => {
    const source = target.closest("[data-live]");
    if (!source || !target.form) return;
    pending.get(source)?.abort();
    const controller = new AbortController();
    pending.set(source, controller);
    setTimeout(() => refresh(source, target.form, controller.signal), pauseMs);
  });

  // A form is posted only once the server has confirmed the session, since the
  // page of a failed post would take the place of the typing.
  let confirming, confirmed;
  document.addEventListener("submit", async (event) => {
    const { target: form, submitter } = event;
    const guarded = form.closest("main#main") && form.getAttribute("method") === "post";
    if (!guarded || confirmed || event.defaultPrevented) return;
    event.preventDefault();
    if (confirming) return;
    confirming = true;
    const response = await fetch("/session", { headers }).catch(() => null);
    confirming = false;
    if (!response || response.status >= 502) return showTrouble("unsent");
    if (response.status === 401) return showTrouble("expired");
    showTrouble(null);
    confirmed = true;
    form.requestSubmit(successorOf(submitter, form));
    confirmed = false;
  });

  // A live answer may have replaced the button since it was pressed.
  function successorOf(button, form) {
    if (!button || button.isConnected) return button;
    const twin = Object.assign(button.cloneNode(), { hidden: true });
    setTimeout(() => twin.remove());
    return form.appendChild(twin);
  }

  async function refresh(source, form, signal) {
    if (signal.aborted) return;
    const { url, options } = describe(source, form);
    let response, html;
    try {
      response = await fetch(url, { ...options, signal, headers });
      html = await response.text();
    } catch {
      if (!signal.aborted) showTrouble("offline");
      return;
    }
    if (signal.aborted) return;
    if (response.status === 401) return showTrouble("expired");
    if (!response.ok) return showTrouble("failed");
    showTrouble(null);
    swap(html);
    if (!source.dataset.live) showAddress(url);
  }

  // Attributes are read with getAttribute, because a field named "action" or
  // "method" hides the form's property of that name.
  function describe(source, form) {
    const fields = new URLSearchParams(new FormData(form));
    const address = source.dataset.live;
    const url = new URL(address || form.getAttribute("action"), location.href);
    if (address && form.getAttribute("method") === "post") {
      return { url, options: { method: "POST", body: fields } };
    }
    for (const name of fields.keys()) url.searchParams.delete(name);
    for (const [name, value] of fields) if (value) url.searchParams.append(name, value);
    return { url, options: {} };
  }

  function swap(html) {
    const answer = document.createElement("template");
    answer.innerHTML = html;
    const focused = document.activeElement;
    const spoken = [...answer.content.querySelectorAll("[data-announce]")].map((e) => e.dataset.announce);
    for (const details of answer.content.querySelectorAll("details[id]")) {
      details.open = document.getElementById(details.id)?.open ?? details.open;
    }
    for (const fresh of [...answer.content.children]) {
      document.getElementById(fresh.id)?.replaceWith(fresh);
    }
    for (const message of document.querySelectorAll("[data-message-for]")) {
      document.getElementById(message.dataset.messageFor)?.setAttribute("aria-invalid", message.textContent !== "");
    }
    if (!focused.isConnected) document.getElementById(focused.id)?.focus();
    document.getElementById("announcer").textContent = spoken.join(" ");
  }

  // The environment picker leads to the same view, so it follows the address.
  function showAddress(url) {
    history.replaceState(null, "", url);
    for (const link of document.querySelectorAll("a[data-env]")) {
      const there = new URL(url);
      there.searchParams.set("env", link.dataset.env);
      link.href = there;
    }
  }

  function showTrouble(kind) {
    const box = document.getElementById("live-trouble");
    box.hidden = !kind;
    for (const message of box.children) message.hidden = message.dataset.trouble !== kind;
  }
}
