// A one-line box would lose a paste's line breaks, so a paste of several lines
// goes straight to the server, which tells a list from one wrapped address.
document.querySelector("[data-url-box]")?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").trim();
  if (!/[\r\n]/.test(text)) return;
  event.preventDefault();
  const form = document.getElementById("try-paste");
  form.elements.url.value = text;
  form.submit();
});
