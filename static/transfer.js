// The upload form. It shows how much has been sent, and leaves out of a chosen
// folder what the import would pass over: in a checkout, that is most of it.
{
  const form = document.querySelector("form[data-upload]");

  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    const body = new FormData();
    let size = 0;
    for (const [field, file] of new FormData(form)) {
      const name = file.webkitRelativePath || file.name;
      if (!name || isClutter(name)) continue;
      body.append(field, file, name);
      size += file.size;
    }
    if (size > Number(form.dataset.upload)) return show({ problem: form.dataset.tooLarge });
    send(body);
  });

  form?.addEventListener("change", () => form.querySelector("button").disabled || show({}));

  // Coming back to the page must not find it still sending.
  addEventListener("pageshow", ({ persisted }) => form && persisted && show({}));

  function isClutter(name) {
    const folders = name.split("/").slice(0, -1);
    return folders.some((folder, i) => {
      const isContent = folders.slice(0, i).includes("jcr_root");
      return i > 0 && (folder === ".git" || (!isContent && ["target", "node_modules"].includes(folder)));
    });
  }

  // Unlike fetch, XMLHttpRequest tells how far an upload has come.
  function send(body) {
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => show({ sent: loaded / total });
    request.onerror = () => show({ problem: "The upload broke off, and nothing was saved. Send it again." });
    request.onload = () => {
      if (request.responseURL !== form.action) return location.assign(request.responseURL);
      if (request.status === 401) return show({ problem: "Your session has ended. Sign in in a new tab, then send this again." });
      const said = request.response?.querySelector("#upload-message, .card [role=alert]")?.textContent;
      show({ problem: said || `The upload was refused (${request.status}), and nothing was saved.` });
    };
    request.open("POST", form.action);
    request.responseType = "document";
    request.send(body);
    show({ sent: 0 });
  }

  function show({ sent, problem = "" }) {
    const sending = sent !== undefined;
    form.querySelector("button").disabled = sending;
    form.querySelector("#upload-progress").hidden = !sending;
    form.querySelector("progress").value = sent ?? 0;
    form.querySelector("#upload-message").textContent = problem;
    document.getElementById("announcer").textContent = problem;
  }
}
