// Zooms about the middle of the view. In the web view, the link keeps zoom and place.
"use strict";
(() => {
  const plan = document.querySelector(".plan");
  const frames = [...plan.querySelectorAll(".plan-frame")];
  const keepsLink = "keepsLink" in plan.dataset;
  const given = new URLSearchParams(location.search).get("at")?.split(",").map(Number);
  let middle = given?.length === 2 && given.every(Number.isFinite) ? given : [0.5, 0.5];

  function centre() {
    for (const frame of frames) {
      frame.scrollLeft = middle[0] * frame.scrollWidth - frame.clientWidth / 2;
      frame.scrollTop = middle[1] * frame.scrollHeight - frame.clientHeight / 2;
    }
  }

  function updateLinks() {
    if (!keepsLink) return;
    const withPlace = (href) => {
      const address = new URL(href);
      address.searchParams.set("zoom", plan.querySelector("[name=zoom]:checked").value);
      address.searchParams.set("at", middle.map((share) => share.toFixed(3)).join(","));
      return address;
    };
    history.replaceState(null, "", withPlace(location.href));
    for (const link of plan.querySelectorAll("nav a")) link.href = withPlace(link.href);
  }

  let waiting;
  for (const frame of frames) {
    frame.addEventListener("scroll", () => {
      if (!frame.scrollWidth) return;
      middle = [
        (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth,
        (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight,
      ];
      clearTimeout(waiting);
      waiting = setTimeout(updateLinks, 200);
    });
  }
  plan.addEventListener("change", () => {
    centre();
    updateLinks();
  });
  centre();
})();
