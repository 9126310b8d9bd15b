#include "core/checking/path/search/best_first.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/moves.h"
#include "core/checking/path/search/screening.h"

namespace slamscope::checking {
namespace {

bool is_better_trial(const Trial& a, const Trial& b) {
  return a.holds != b.holds ? a.holds : a.score < b.score;
}

/// Whether the change gives the sigmas another meaning, so that they need a fit of their own.
bool reweighs(const FilterHypothesis& before, const FilterHypothesis& after) {
  const auto changes = [&](Choice::Id id) { return before.choice[id] != after.choice[id]; };
  return changes(Choice::noise) || changes(Choice::split) || changes(Choice::task) ||
         changes(Choice::reading) || changes(Choice::update) || changes(Choice::skips_first_update) ||
         changes(Choice::rows_before_update) ||
         before.bug[Bug::noise_without_dt] != after.bug[Bug::noise_without_dt];
}

class Climb {
 public:
  Climb(ReplayScorer& scorer, const Window& window, const Effort& effort)
      : scorer_(scorer), problem_(scorer.problem()), window_(window), effort_(effort) {}

  Trial run(const std::vector<FilterHypothesis>& seeds) {
    start_from(seeds);
    double record = best().score;
    for (int idle = 0; !best().holds && !scorer_.is_spent() && idle <= effort_.patience; ++idle) {
      if (!step(idle)) break;
      if (best().score < record - std::max(4.0, 0.01 * record)) {
        record = best().score;
        idle = -1;
      }
    }
    return best();
  }

 private:
  [[nodiscard]] const Trial& best() const { return pool_.at(best_key_); }

  /// Ever dearer ways to get on, each once: the best hypothesis's neighbours, other numbers for it, its
  /// rivals' neighbours, and its own with more care.
  bool step(int idle) {
    const Trial top = best();
    if (effort_.perturbs && bent_.insert(best_key_).second) {
      bend(top);
      if (best().score > top.score - 4 && !best().holds && expanded_.insert(top.hypothesis.key()).second)
        expand(top, false);
    } else if (expanded_.insert(best_key_).second) {
      expand(top, false);
    } else if (reseeded_.insert(best_key_).second) {
      start_from(other_labels(top.hypothesis, scorer_));
      if (!best().holds && !is_long()) reseed(best().hypothesis);
      if (best().score < top.score - 4) expanded_.erase(best_key_);
    } else if (idle >= 4 && searched_.insert(best_key_).second) {
      expand(top, true);
    } else if (const Trial* rival = next_rival()) {
      expanded_.insert(rival->hypothesis.key());
      expand(Trial(*rival), false);
    } else {
      return false;
    }
    return true;
  }

  [[nodiscard]] bool is_long() const { return window_.rows > 6 * scorer_.opening_rows(problem_.given); }

  /// Stuck numbers may have favoured a bug that is not there, or its wrong form.
  void reseed(const FilterHypothesis& hypothesis) {
    std::vector<FilterHypothesis> bases = {hypothesis};
    if (hypothesis.bug_count() > 0) bases.push_back(hypothesis.without_bugs());
    for (int i = 0; i < Bug::count; ++i) {
      const auto bug = static_cast<Bug::Id>(i);
      if (hypothesis.bug[bug] > 1 && form_count(bug) <= 4) bases.push_back(hypothesis.with(bug, 1));
    }
    // The first P counts only beside vague landmarks, so neither shows without the other.
    if (problem_.replicable && hypothesis.maps() && !hypothesis.has_vague_landmarks())
      bases.push_back(hypothesis.with(Choice::birth, Birth::vague_updated));
    for (const FilterHypothesis& base : bases) {
      if (!best().holds) start_from(other_numbers(base, problem_));
    }
  }

  /// One wrong bug can crowd out all else, so rivals take turns by what bugs they have.
  [[nodiscard]] const Trial* next_rival() {
    const Trial* rival = nullptr;
    const auto rank = [&](const Trial& trial) {
      return std::pair(turns_[trial.hypothesis.bug], trial.score);
    };
    for (const auto& [key, trial] : pool_) {
      if (!expanded_.contains(key) && (rival == nullptr || rank(trial) < rank(*rival))) rival = &trial;
    }
    if (rival != nullptr) ++turns_[rival->hypothesis.bug];
    return rival;
  }

  void start_from(const std::vector<FilterHypothesis>& hypotheses) {
    std::vector<Trial> trials;
    trials.reserve(hypotheses.size());
    for (const FilterHypothesis& hypothesis : hypotheses) {
      if (!trials.empty() && scorer_.is_spent()) break;
      trials.push_back(fit_numbers(scorer_, scorer_.score(hypothesis, window_), window_, 3));
    }
    refine(std::move(trials));
  }

  /// A long window is dear, so what plainly fails in its first rows is dropped there.
  void drop_early_failures(const Trial& parent, std::vector<FilterHypothesis>& hypotheses) {
    Window early = window_;
    early.rows = std::max(2 * scorer_.opening_rows(parent.hypothesis), window_.rows / 8);
    const Trial reference = scorer_.score(parent.hypothesis, early);
    const Slopes slopes = slopes_at(scorer_, reference, early);
    const double bound = reference.misfit + 0.5 * static_cast<double>(early.rows);
    std::vector<FilterHypothesis> kept;
    for (const FilterHypothesis& hypothesis : hypotheses) {
      Trial trial = scorer_.score(hypothesis, early);
      const bool passes = trial.misfit <= bound;
      if (passes) kept.push_back(hypothesis);
      if (hypothesis.choice[Choice::noise] != parent.hypothesis.choice[Choice::noise] ||
          (!passes && reweighs(parent.hypothesis, hypothesis))) {
        trial = fit_numbers(scorer_, std::move(trial), early, 5);
        if (trial.misfit <= bound) kept.push_back(trial.hypothesis);
      } else if (!passes && fit_numbers(scorer_, std::move(trial), early, 2, &slopes).misfit <= bound) {
        kept.push_back(hypothesis);
      }
    }
    hypotheses = std::move(kept);
  }

  /// The parent's numbers were bent to make up for what it lacks, so the given sigmas or start may do better.
  Trial best_unbent(const FilterHypothesis& hypothesis) {
    FilterHypothesis started = hypothesis;
    std::copy_n(problem_.given.number.begin(), 3, started.number.begin());
    Trial trial = scorer_.score(with_given_sigmas(hypothesis, problem_), window_);
    for (const FilterHypothesis& other : {started, with_given_sigmas(started, problem_)}) {
      // A map moves with its start, which then matters only in the place of a first predict.
      if (!hypothesis.maps() || hypothesis.choice[Choice::first_predict] != FirstPredict::as_logged)
        trial = std::min(trial, scorer_.score(other, window_), is_better_trial);
    }
    return trial;
  }

  /// Without what it has picked up on the way and no longer needs.
  Trial pruned(Trial trial) {
    const auto prefer = [&](const FilterHypothesis& other) {
      if (other.key() == trial.hypothesis.key()) return;
      if (Trial plainer = scorer_.score(other, window_);
          is_better_trial(plainer, trial) && plainer.misfit < trial.misfit + 0.3)
        trial = std::move(plainer);
    };
    for (int i = 0; i < Bug::count; ++i) prefer(trial.hypothesis.with(static_cast<Bug::Id>(i), 0));
    for (int i = Choice::pairing; i < Choice::association; ++i)
      prefer(trial.hypothesis.with(static_cast<Choice::Id>(i), problem_.given.choice[i]));
    return trial;
  }

  void expand(const Trial& parent, bool with_care) {
    std::vector<FilterHypothesis> hypotheses = other_choices(parent, problem_, effort_.patience >= 5);
    for (FilterHypothesis& hypothesis : fewer_bugs(parent.hypothesis))
      hypotheses.push_back(std::move(hypothesis));
    if (effort_.adds_bugs) {
      for (FilterHypothesis& hypothesis : more_bugs(parent.hypothesis, problem_))
        hypotheses.push_back(std::move(hypothesis));
    }
    if (effort_.avoids) std::erase_if(hypotheses, effort_.avoids);
    if (is_long()) drop_early_failures(parent, hypotheses);
    std::vector<Trial> trials;
    for (std::size_t i = 0; i < hypotheses.size() && !scorer_.is_spent(); ++i) {
      Trial trial = scorer_.score(hypotheses[i], window_);
      const bool changes_nothing = trial.residuals.size() == parent.residuals.size() &&
                                   (trial.residuals - parent.residuals).isZero(1e-3);
      if (!changes_nothing || trial.score < parent.score - 1) trials.push_back(std::move(trial));
    }
    const Slopes slopes = slopes_at(scorer_, parent, window_);
    for (const FilterHypothesis& pair : promising_pairs(parent, slopes, trials))
      trials.push_back(scorer_.score(pair, window_));
    for (Trial& trial : trials) {
      if (trial.holds || scorer_.is_spent()) continue;
      // A parked robot's sigmas make up for a wrong split so well that only a full fit tells the two apart.
      if (is_long() && trial.hypothesis.choice[Choice::split] != parent.hypothesis.choice[Choice::split] &&
          trial.hypothesis.choice[Choice::noise] == parent.hypothesis.choice[Choice::noise]) {
        trial = fit_numbers(scorer_, std::move(trial), window_, 3);
        continue;
      }
      const bool needs_own_slopes =
          with_care || (!is_long() && reweighs(parent.hypothesis, trial.hypothesis));
      std::optional<Trial> unbent;
      if (!is_long())
        unbent = fit_numbers(scorer_, best_unbent(trial.hypothesis), window_, needs_own_slopes ? 2 : 0);
      trial = fit_numbers(scorer_, std::move(trial), window_, is_long() ? 1 : 2,
                          needs_own_slopes ? nullptr : &slopes);
      if (unbent && is_better_trial(*unbent, trial)) trial = std::move(*unbent);
    }
    refine(std::move(trials));
  }

  /// One perturbation more, or one in the place of all that it has.
  void bend(const Trial& parent) {
    std::vector<Trial> trials;
    add_perturbations(parent, trials);
    if (parent.hypothesis.perturbed_stage != Stage::none) {
      refine(std::exchange(trials, {}));
      if (best().score < parent.score - 4) return;
      add_perturbations(
          fit_numbers(scorer_, scorer_.score(parent.hypothesis.without_perturbation(), window_), window_, 2),
          trials);
    }
    refine(std::move(trials));
  }

  void add_perturbations(const Trial& parent, std::vector<Trial>& trials) {
    const FilterHypothesis& hypothesis = parent.hypothesis;
    if (hypothesis.free_perturbations().count() >= most_single_perturbations) return;
    if (hypothesis.perturbed_stage == Stage::none) add_whole_slips(parent, trials);
    const Slopes slopes = slopes_at(scorer_, parent, window_);
    for (const Stage place : hypothesis.perturbed_stage == Stage::none
                                 ? stages_in(hypothesis)
                                 : std::vector{hypothesis.perturbed_stage}) {
      for (int perturbation = 0; perturbation < std::ssize(perturbations_of(place)) && !scorer_.is_spent();
           ++perturbation) {
        const FilterHypothesis bent = hypothesis.with_perturbation(place, perturbation);
        if (hypothesis.free_perturbations()[perturbation] || (effort_.avoids && effort_.avoids(bent)))
          continue;
        Trial trial = scorer_.score(bent, window_);
        const Slopes more = slopes_at(scorer_, trial, window_, slopes);
        trial = fit_numbers(scorer_, std::move(trial), window_, 3, &more);
        if (trial.misfit < parent.misfit - 1) trials.push_back(std::move(trial));
      }
    }
  }

  /// The parent's numbers, and even its kind of noise, may be what made up for the slip.
  void add_whole_slips(const Trial& parent, std::vector<Trial>& trials) {
    const FilterHypothesis plain = with_given_sigmas(parent.hypothesis, problem_);
    const int noise = problem_.has_arcs ? int{Noise::controls} : problem_.given.choice[Choice::noise];
    std::vector<Trial> slipped;
    for (const auto& [place, perturbation, value] : whole_slips()) {
      for (const FilterHypothesis& base : {parent.hypothesis, plain.with(Choice::noise, noise)}) {
        const FilterHypothesis seed = base.with_slip(place, perturbation, value);
        if ((place != Stage::new_landmark || seed.maps()) && !(effort_.avoids && effort_.avoids(seed)))
          slipped.push_back(fit_numbers(scorer_, scorer_.score(seed, window_), window_, is_long() ? 0 : 1));
      }
    }
    keep_best(slipped, 4);
    for (Trial& trial : slipped) {
      FilterHypothesis fitted = fit_numbers(scorer_, std::move(trial), window_, 4).hypothesis;
      for (int id = Number::perturbation; id < Number::count; ++id)
        fitted.pinned[id] = fitted.number[id] == 0;
      trial = scorer_.score(fitted, window_);
      if (trial.misfit < parent.misfit - 1) trials.push_back(std::move(trial));
    }
  }

  /// Fits ever fewer of them ever better.
  void refine(std::vector<Trial> trials) {
    if (trials.empty()) return;
    for (const auto& [count, steps] : {std::pair<std::size_t, int>{is_long() ? 0 : 12, 2},
                                       {is_long() ? 4 : 5, is_long() ? 2 : 4},
                                       {2, 25}}) {
      std::stable_sort(trials.begin(), trials.end(), is_better_trial);
      const bool is_found = trials[0].holds;
      for (std::size_t i = 0; i < std::min(is_found ? std::min<std::size_t>(count, 1) : count, trials.size());
           ++i) {
        Trial fitted = fit_numbers(scorer_, trials[i], window_, steps);
        if (fitted.holds || !trials[i].holds) trials[i] = std::move(fitted);
      }
    }
    std::stable_sort(trials.begin(), trials.end(), is_better_trial);
    trials.resize(std::min<std::size_t>(trials.size(), 30));
    if (!window_.restarts) trials[0] = with_least_worst_row(scorer_, trials[0], window_);
    trials.push_back(pruned(trials[0]));
    if (const auto way = copied_integration(trials[0].hypothesis); way && problem_.has_arcs) {
      const FilterHypothesis sound =
          trials[0].hypothesis.without_perturbation().with(Choice::integration, *way);
      trials.push_back(fit_numbers(scorer_, scorer_.score(sound, window_), window_, 2));
    }
    for (Trial& trial : trials) {
      const std::string key = trial.hypothesis.key();
      if (const auto known = pool_.find(key); known != pool_.end() && !is_better_trial(trial, known->second))
        continue;
      if (pool_.empty() || is_better_trial(trial, best())) best_key_ = key;
      pool_.insert_or_assign(key, std::move(trial));
    }
  }

  ReplayScorer& scorer_;
  const PathProblem& problem_;
  Window window_;
  const Effort& effort_;
  std::map<std::string, Trial> pool_;
  std::string best_key_;
  std::set<std::string> expanded_;
  std::set<std::string> bent_;
  std::set<std::string> reseeded_;
  std::set<std::string> searched_;
  std::map<BugForms, int> turns_;
};

}  // namespace

Trial best_first_search(ReplayScorer& scorer, const std::vector<FilterHypothesis>& seeds,
                        const Window& window, const Effort& effort) {
  return Climb(scorer, window, effort).run(seeds);
}

}  // namespace slamscope::checking
