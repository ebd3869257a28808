// While a page holds a field marked data-refresh, its live form is sent again
// and again. Typing puts that off, so that an old answer never covers a new one.
{
  const pauseMs = 1500;
  let timer;

  function schedule() {
    clearTimeout(timer);
    if (!document.querySelector("[data-refresh]")) return;
    timer = setTimeout(() => {
      document.querySelector("[data-refresh]")?.dispatchEvent(new Event("input", { bubbles: true }));
    }, pauseMs);
  }

  document.addEventListener("input", schedule);
  const list = document.querySelector("#problem-list, #short-list");
  if (list) new MutationObserver(schedule).observe(list.parentNode, { childList: true });
  schedule();
}
