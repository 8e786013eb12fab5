// What the statistics say at the end of a run: what ran, why it stopped short, and which options
// had no effect.
#pragma once

#include <algorithm>
#include <string>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

/// The proofs need sums in their written order, and infinity for what is not reached.
HUNCH_COLD inline void withdraw(Guarantee& guarantee, Ledger& ledger) {
  guarantee = {.metric = guarantee.metric};
  ledger.note("the guarantee is withdrawn, as the program was compiled with -ffast-math");
}

HUNCH_LAZY HUNCH_COLD void say_why_it_stopped(const Plan& plan, Ledger& ledger) {
  const auto& notes = ledger.stats.notes;
  if (plan.is_cancelled()) return ledger.note("stopped, as the run was cancelled");
  if (plan.deadline && ledger.clock.seconds() >= *plan.deadline)
    return ledger.note("stopped at the deadline");
  if (plan.rounds && ledger.stats.rounds >= *plan.rounds)
    return ledger.note("stopped at the limit on rounds");
  if (std::any_of(notes.begin(), notes.end(),
                  [](const std::string& note) { return note.starts_with("stopped"); }))
    return;
  ledger.note(plan.has_goal() ? "stopped, as nothing nearer the goal can be proved"
                              : "stopped where the method ends, before the answer had settled");
}

HUNCH_LAZY HUNCH_COLD void note_idle_options(const Plan& plan, const Guarantee& guarantee,
                                             Ledger& ledger) {
  if (plan.filter && !ledger.filter_used && ledger.stats.rounds > 0)
    ledger.note("the edge filter had no effect: this kernel's rounds do not take one");
  if (plan.order == Order::in_place && plan.deterministic)
    ledger.note("in-place had no effect: deterministic rounds are synchronous");
  if (plan.error.value_or(0) > 0 && guarantee.kind == Guarantee::Kind::exact)
    ledger.note("the error was not used: the answer is exact");
  if (plan.seed != Plan{}.seed && !ledger.seed_used && plan.reducers.empty() && !plan.filter)
    ledger.note("the seed had no effect on the run: nothing in it is random");
  if (plan.confidence != Plan{}.confidence && guarantee.kind != Guarantee::Kind::probabilistic)
    ledger.note("the confidence had no effect: the guarantee does not rest on a sample");
}

HUNCH_LAZY HUNCH_COLD void close_report(const Plan& plan, const Guarantee& guarantee,
                                        bool converged, Ledger& ledger) {
  if (!converged) say_why_it_stopped(plan, ledger);
  note_idle_options(plan, guarantee, ledger);
  Stats& stats = ledger.stats;
  stats.method = plan.method.empty() ? "exact" : plan.method;
  if (ledger.built_hierarchy) stats.method = "hierarchy";
  if (ledger.sampled || guarantee.kind == Guarantee::Kind::probabilistic)
    stats.method = stats.method == "exact" ? "sampled" : stats.method + "+sampled";
  if (plan.queue) stats.method += "+" + plan.queue_name;
  stats.reason = ledger.built_hierarchy ? "the graph is sparse and deep, as roads are, and there "
                                          "are enough searches to repay a contraction hierarchy"
                                        : plan.reason;
  stats.threads = static_cast<int>(Team(plan.threads).size());
  ledger.enter(&Seconds::finish);
}

}  // namespace hunch::detail
