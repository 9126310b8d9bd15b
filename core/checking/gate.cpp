#include "core/checking/gate.h"

#include <algorithm>
#include <limits>
#include <optional>

#include "core/checking/number_fit.h"
#include "core/math/chi_square.h"

namespace slamscope::checking {
namespace {

constexpr double margin = 0.999;  // for the error in the fitted sigmas

/// A gate that stops nothing, but has each NIS worked out.
Theory with_some_gate(const Theory& theory) { return theory.with_gate(std::numeric_limits<double>::max()); }

/// For sigmas that are not yet exact: this theory with a gate, refitted, if that comes far closer.
std::optional<Theory> gate_that_fits(Judge& judge, Theory theory, const Window& window) {
  constexpr std::size_t most_rows = 200;  // further on, the sigmas are exact
  if (window.rows > most_rows) return std::nullopt;
  // These may have stood in for the gate.
  theory.bug = {};
  theory.limit = judge.subject().given.limit;
  std::vector<double> largest;
  judge.replay(with_some_gate(theory), window.cut_to(judge.row_count(theory)),
               [&](std::size_t, const Replayed& ours) {
                 if (ours.largest_nis > 0) largest.push_back(ours.largest_nis);
                 return true;
               });
  std::sort(largest.rbegin(), largest.rend());
  std::vector<Trial> trials;
  for (std::size_t rank = 0; rank < largest.size(); rank += 1 + rank / 4)
    trials.push_back(
        fit_numbers(judge, judge.judge(theory.with_gate(0.97 * largest[rank]), window), window, 3));
  keep_best(trials, 1);
  const double ungated = judge.judge(theory, window).misfit;
  if (trials.empty() || trials[0].misfit > 0.9 * ungated) return std::nullopt;
  // The gate has no slope, so it and the sigmas are fitted by turns.
  for (const double spacing : {1.06, 1.03, 1.01}) {
    const Theory best = trials[0].theory;
    for (int step = -12; step <= 12; ++step)
      trials.push_back(judge.judge(best.with_gate(best.gate() * std::pow(spacing, step)), window));
    keep_best(trials, 1);
    trials[0] = fit_numbers(judge, std::move(trials[0]), window, 6);
  }
  return trials[0].misfit < 0.7 * ungated ? std::optional(trials[0].theory) : std::nullopt;
}

/// The widest gate that makes it hold longer. One that is too wide first goes wrong by a sighting that it
/// lets pass, so narrowing it to just under the largest NIS of that row never takes it below theirs.
std::optional<Theory> with_gate_found(Judge& judge, const Theory& theory) {
  const Window whole{all_rows, true};
  std::optional<Theory> best;
  std::size_t longest = judge.rows_held(theory, whole);
  Theory gated = with_some_gate(theory);
  for (std::size_t held = judge.rows_held(gated, whole);
       held < judge.row_count(theory) && !judge.is_spent();) {
    double passed_rightly = 0;
    double suspect = 0;
    judge.replay(gated, whole.cut_to(held + 1), [&](std::size_t index, const Replayed& ours) {
      double& largest = index < held ? passed_rightly : suspect;
      largest = std::max(largest, ours.largest_nis);
      return true;
    });
    if (!(suspect > passed_rightly)) break;
    gated = gated.with_gate(std::max(margin * suspect, (suspect + passed_rightly) / 2));
    held = judge.rows_held(gated, whole);
    if (held > longest) {
      longest = held;
      best = gated;
    }
  }
  return best;
}

Lead pursue_with_one_kind(Judge& judge, Lead lead, int in_turn) {
  const Theory stated = judge.subject().given.with(Choice::gates_in_turn, in_turn);
  if (const auto gated = with_gate_found(judge, stated); gated && judge.holds_throughout(*gated, {all_rows}))
    return whole_lead(*gated);
  Theory closest = lead.closest.with(Choice::gates_in_turn, in_turn);
  for (int round = 0; round < 3 && std::isinf(lead.theory.gate()) && !lead.explains_all; ++round) {
    const std::optional<Theory> gated = gate_that_fits(judge, closest, lead.stuck);
    if (!gated) break;
    Lead other = pursue(judge, {*gated}, {0}, lead.stuck);
    if (other.explains_all || other.proven.rows / 2 > lead.proven.rows) {
      lead = std::move(other);
    } else if (judge.judge(other.closest, lead.stuck).score < 0.8 * judge.judge(closest, lead.stuck).score) {
      closest = other.closest;
    } else {
      break;
    }
  }
  while (!lead.explains_all && !judge.is_spent()) {
    const std::optional<Theory> gated = with_gate_found(
        judge, (lead.proven.rows > 0 ? lead.theory : lead.closest).with(Choice::gates_in_turn, in_turn));
    const std::size_t rows = gated ? judge.rows_held(*gated, {all_rows, true}) : 0;
    const std::size_t opening = judge.opening_rows(lead.theory);
    if (!gated || rows <= lead.proven.rows || rows < opening) break;
    Lead other = pursue(judge, {*gated}, {2}, {std::min(rows, 4 * opening), true});
    if (!other.explains_all && other.proven.rows <= lead.proven.rows) break;
    lead = std::move(other);
  }
  return lead;
}

}  // namespace

Lead pursue_with_gate(Judge& judge, Lead lead) {
  for (const int in_turn : {1, 0}) {
    if (!lead.explains_all) lead = pursue_with_one_kind(judge, lead, in_turn);
  }
  return lead;
}

Theory with_round_gate(Judge& judge, const Theory& theory, const Window& proven) {
  if (std::isinf(theory.gate())) return theory;
  std::vector<double> gates;
  for (const double passed : {0.9, 0.95, 0.99, 0.999, 0.9999})
    gates.push_back(chi_square_quantile(passed, theory.choice[Choice::reading] == Reads::both ? 2 : 1));
  gates.push_back(std::floor(theory.gate()));
  for (const double gate : gates) {
    if (judge.holds_throughout(theory.with_gate(gate), proven)) return theory.with_gate(gate);
  }
  return theory;
}

}  // namespace slamscope::checking
