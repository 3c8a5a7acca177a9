// Plays the one lesson that is in the page. The address holds the step, so that it can be linked to.

const stepInAddress = () => (parseInt(location.hash.slice(1), 10) || 1) - 1;
const player = makePlayer(index => addressBar.replace(index + 1));
addEventListener("hashchange", () => player.go(stepInAddress()));
const isLinkToStep = location.hash !== "";
player.load(makeStage(JSON.parse(byId("data").textContent)), stepInAddress());
if (isLinkToStep) revealStage();
