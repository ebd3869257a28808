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
  let confirming = false; // The server is being asked.
  let confirmed = false; // The submit event is the one that this script fires afterwards.
  document.addEventListener("submit", async (event) => {
    const { target: form, submitter } = event;
    const needsSession = form.closest("main#main") && form.getAttribute("method") === "post";
    if (!needsSession || confirmed || event.defaultPrevented) return;
    event.preventDefault();
    if (confirming) return;
    confirming = true;
    const response = await fetch("/session", { headers }).catch(() => null);
    confirming = false;
    if (!response || response.status >= 502) return showError("unsent");
    if (response.status === 401) return showError("expired");
    showError(null);
    confirmed = true;
    form.requestSubmit(connectedButton(submitter, form));
    confirmed = false;
  });

  // A live answer may have replaced the button since it was pressed. A hidden copy
  // then submits the form, with the same name and value.
  function connectedButton(button, form) {
    if (!button || button.isConnected) return button;
    const copy = Object.assign(button.cloneNode(), { hidden: true });
    setTimeout(() => copy.remove());
    return form.appendChild(copy);
  }

  async function refresh(source, form, signal) {
    if (signal.aborted) return;
    const { url, options } = requestFor(source, form);
    let response, html;
    try {
      response = await fetch(url, { ...options, signal, headers });
      html = await response.text();
    } catch {
      if (!signal.aborted) showError("offline");
      return;
    }
    if (signal.aborted) return;
    if (response.status === 401) return showError("expired");
    if (!response.ok) return showError("failed");
    showError(null);
    swap(html);
    if (!source.dataset.live) showAddress(url);
  }

  // Attributes are read with getAttribute, because a field named "action" or
  // "method" hides the form's property of that name.
  function requestFor(source, form) {
    const fields = new URLSearchParams(new FormData(form));
    const address = source.dataset.live;
    const url = new URL(address || form.getAttribute("action"), location.href);
    if (address && form.getAttribute("method") === "post") {
      return { url, options: { method: "POST", body: fields } };
    }
    for (const name of fields.keys()) url.searchParams.delete(name);
    for (const [name, value] of fields) {
      if (value) url.searchParams.append(name, value);
    }
    return { url, options: {} };
  }

  // Puts the elements of an answer in the place of those with the same ids.
  function swap(html) {
    const answer = document.createElement("template");
    answer.innerHTML = html;
    const focused = document.activeElement;
    const announcers = answer.content.querySelectorAll("[data-announce]");
    const announcements = [...announcers].map((element) => element.dataset.announce);
    keepFoldsAsTheyAre(answer.content);
    for (const fresh of [...answer.content.children]) {
      document.getElementById(fresh.id)?.replaceWith(fresh);
    }
    markInvalidFields();
    if (!focused.isConnected) document.getElementById(focused.id)?.focus();
    document.getElementById("announcer").textContent = announcements.join(" ");
  }

  function keepFoldsAsTheyAre(answer) {
    for (const details of answer.querySelectorAll("details[id]")) {
      const shown = document.getElementById(details.id);
      if (shown) details.open = shown.open;
    }
  }

  function markInvalidFields() {
    for (const message of document.querySelectorAll("[data-message-for]")) {
      const field = document.getElementById(message.dataset.messageFor);
      field?.setAttribute("aria-invalid", message.textContent !== "");
    }
  }

  // The address bar follows a live GET form. So do the links of the environment
  // picker, which lead to the same view.
  function showAddress(url) {
    history.replaceState(null, "", url);
    for (const link of document.querySelectorAll("a[data-env]")) {
      const there = new URL(url);
      there.searchParams.set("env", link.dataset.env);
      link.href = there;
    }
  }

  // The messages are in the page, each marked with its kind. A null kind hides them all.
  function showError(kind) {
    const box = document.getElementById("live-error");
    box.hidden = !kind;
    for (const message of box.children) {
      message.hidden = message.dataset.error !== kind;
    }
  }
}
