// Copy buttons, confirmations, the environment picker and the "/" key.
{
  const box = document.querySelector("[data-url-box]");
  box?.setSelectionRange(box.value.length, box.value.length);

  document.addEventListener("click", (event) => {
    const copier = event.target.closest("[data-copy]");
    if (copier) copy(copier);
    const question = event.target.closest("[data-confirm]")?.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
    if (!event.target.closest(".picker")) closePicker();
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") closePicker();
    const typing = event.target.closest("input, textarea, select");
    if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || event.altKey) return;
    const home = document.querySelector("a.brand");
    if (!box && !home) return;
    event.preventDefault();
    if (!box) return home.click();
    box.focus();
    box.select();
  });

  function closePicker() {
    document.querySelector(".picker[open]")?.removeAttribute("open");
  }

  // An empty data-copy stands for the page's own address.
  async function copy(button) {
    const text = button.dataset.copy || location.href;
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      prompt("Copy this:", text); // Plain HTTP has no clipboard.
      return;
    }
    button.dataset.label ??= button.textContent;
    button.textContent = document.getElementById("announcer").textContent = "Copied";
    setTimeout(() => (button.textContent = button.dataset.label), 1500);
  }
}
