// The study's stream of ants as a choice of colony: its controls, its words, and how it relates to forecasts.csv.

class Forecast {
  constructor({ forecast, walks }) {
    Object.assign(this, forecast, { trials: new Map(forecast.trials), walks: {} });
    for (const [role, chain] of Object.entries(forecast.chains)) {
      this.walks[role] = walks.find((walk) => walk.key === chain) ?? { key: `forecast ${role}`, chain, ...forecast.byTrial[role] };
    }
  }

  // The colony nearest to that of a forecast for this trial.
  colonyOf(trial) {
    return (this.trials.get(trial.name)?.fixed ?? trial.n?.source === "given") ? "fixed" : "stream";
  }

  // As Predict.fixedPlan.
  plan(trial, lag) {
    const row = this.trials.get(trial.name), stream = this.streams[row?.stream ?? this.whole];
    const kinds = [...stream.leaving, ...stream.starters], scale = byId("scale").valueAsNumber;
    const home = byId("home").value === "" ? null : byId("home").valueAsNumber;
    const alike = kinds.every((ants) => ants.home === kinds[0].home), nStarters = stream.starters[0]?.n;
    const usual = alike ? rounded(kinds[0].home) : kinds.map((ants) => `${rounded(ants.home)} for ${ants.label}`).join(", ");
    byId("home").placeholder = alike ? usual : "the study's";
    const changed = scale !== 1 || kinds.some((ants) => (home ?? ants.home) !== ants.home);
    const searchOf = (search) => (ants) => search(this.walks[ants.walker], { home: home ?? ants.home, stop: ants.stop });
    return {
      walks: kinds.map((ants) => this.walks[ants.walker]),
      stepS: this.stepS,
      colony: (search) => new StreamColony(stream, this.stepS, searchOf(search), scale, lag),
      given: [
        `Animals leave at ${scale === 1 ? "a" : `${rounded(scale)} times the`} rate fitted to ${stream.fittedTo}` +
          `${row?.heldOut ? ", leaving this trial out" : ""}.`,
        home === null
          ? `The chance of going home (${usual}) is ${SOURCES[stream.homeSource]}.`
          : `The chance of going home (${rounded(home)}) is your choice.`,
      ],
      leaving: (nest) => [
        nStarters && `Besides those that leave at random, every trial has ${counted(nStarters, "animal")} out from its start.`,
        stream.about,
        home !== null && "The rate is not fitted again for your chance of going home.",
        `Each animal sets out from junction ${nest}, searches alone, and may go home whenever it comes back there.`,
        kinds.some((ants) => ants.stop) && "It may also stop anywhere, as often as the tracks did.",
      ],
      about: this.about,
      beside: (asForecast, clock) => row && this.beside(row, asForecast && !changed, clock),
    };
  }

  // `same` says that the patches and all the values are those of the trial's forecast.
  beside({ differences, timesS, withheld }, same, clock) {
    if (withheld) return `The report gives this trial no forecast: ${withheld}.`;
    if (same && !differences.length) return "The three times above are this trial's forecast.";
    const [low, middle, high] = timesS.map((time) => (time === null ? "never" : clock.duration(time)));
    const used = differences.length ? `used ${differences.join(" and ")} instead, and ` : "";
    return `This trial's forecast, for any of its patches, ${used}gives a median of ${middle} (80% range: ${low} to ${high}).`;
  }
}
