// Opens the page with the views that the study has.

async function openStudy() {
  const study = JSON.parse(byId("study").textContent), clock = new Clock(study.inMoves);
  const map = new MazeMap(await unpack(study.maze)), views = {};
  if (study.walks.length) views.predict = new Predict(study, map, clock);
  if (study.tracked.length) views.replay = new Replay(study, map, clock);
  const torus = map.maze.periodic && "This maze is a torus: the corridors that join its edges are not drawn.";

  function show(name) {
    for (const [other, view] of Object.entries(views)) {
      byId(other).hidden = other !== name;
      byId(`show-${other}`).ariaPressed = other === name;
      if (other !== name) view.hide();
    }
    map.view = views[name] ?? { focus() {}, paint: () => study.hasNest && map.setting({ nest: study.nest, patches: [] }) };
    say("hint", map.view.hint, torus);
    byId("missing").hidden = name === "replay" && "predict" in views;
    map.view.show?.();
  }

  const names = Object.keys(views);
  for (const name of names) byId(`show-${name}`).onclick = () => show(name);
  say("missing", !views.predict && "No time can be predicted here.", ...study.missingWalks);
  byId("views").hidden = names.length < 2;
  document.querySelector("main").hidden = false;
  byId("opening").hidden = true;
  show(names[0]);
  return { study, map, ...views };
}

const explorer = openStudy();
