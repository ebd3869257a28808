// Problems, Short URLs and Server refresh themselves while work is under way.
// As long as the page holds a field marked data-refresh, that field's live form is
// sent again and again. Typing puts that off, so that an old answer never replaces
// a newer one.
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
  const list = document.querySelector("#problem-list, #short-list, #server-state");
  if (list) new MutationObserver(schedule).observe(list.parentNode, { childList: true });
  schedule();
}
