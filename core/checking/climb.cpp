#include "core/checking/climb.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/checking/bugs.h"
#include "core/checking/knobs.h"
#include "core/checking/moves.h"
#include "core/checking/number_fit.h"
#include "core/checking/screening.h"

namespace slamscope::checking {
namespace {

bool is_better_trial(const Trial& a, const Trial& b) {
  return a.holds != b.holds ? a.holds : a.score < b.score;
}

/// Whether the change gives the sigmas another meaning, so that they need a fit of their own.
bool reweighs(const Theory& before, const Theory& after) {
  const auto changes = [&](Choice::Id id) { return before.choice[id] != after.choice[id]; };
  return changes(Choice::noise) || changes(Choice::split) || changes(Choice::task) ||
         changes(Choice::reading) || changes(Choice::update) || changes(Choice::skips_first_update) ||
         changes(Choice::rows_before_update) ||
         before.bug[Bug::noise_without_dt] != after.bug[Bug::noise_without_dt];
}

class Climb {
 public:
  Climb(Judge& judge, const Window& window, const Effort& effort)
      : judge_(judge), subject_(judge.subject()), window_(window), effort_(effort) {}

  Trial run(const std::vector<Theory>& seeds) {
    start_from(seeds);
    double record = best().score;
    for (int idle = 0; !best().holds && !judge_.is_spent() && idle <= effort_.patience; ++idle) {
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

  /// Ever dearer ways to get on, each once: the best theory's neighbours, other numbers for it, its rivals'
  /// neighbours, and its own with more care.
  bool step(int idle) {
    const Trial top = best();
    if (effort_.turns_knobs && bent_.insert(best_key_).second) {
      bend(top);
      if (best().score > top.score - 4 && !best().holds && expanded_.insert(top.theory.key()).second)
        expand(top, false);
    } else if (expanded_.insert(best_key_).second) {
      expand(top, false);
    } else if (reseeded_.insert(best_key_).second) {
      start_from(other_labels(top.theory, judge_));
      if (!best().holds && !is_long()) reseed(best().theory);
      if (best().score < top.score - 4) expanded_.erase(best_key_);
    } else if (idle >= 4 && searched_.insert(best_key_).second) {
      expand(top, true);
    } else if (const Trial* rival = next_rival()) {
      expanded_.insert(rival->theory.key());
      expand(Trial(*rival), false);
    } else {
      return false;
    }
    return true;
  }

  [[nodiscard]] bool is_long() const { return window_.rows > 6 * judge_.opening_rows(subject_.given); }

  /// Stuck numbers may have favoured a bug that is not there, or its wrong form.
  void reseed(const Theory& theory) {
    std::vector<Theory> bases = {theory};
    if (theory.bug_count() > 0) bases.push_back(theory.without_bugs());
    for (int i = 0; i < Bug::count; ++i) {
      const auto bug = static_cast<Bug::Id>(i);
      if (theory.bug[bug] > 1 && form_count(bug) <= 4) bases.push_back(theory.with(bug, 1));
    }
    // The first P counts only beside vague landmarks, so neither shows without the other.
    if (subject_.replicable && theory.maps() && !theory.has_vague_landmarks())
      bases.push_back(theory.with(Choice::birth, Birth::vague_updated));
    for (const Theory& base : bases) {
      if (!best().holds) start_from(other_numbers(base, subject_));
    }
  }

  /// One wrong bug can crowd out all else, so rivals take turns by what bugs they have.
  [[nodiscard]] const Trial* next_rival() {
    const Trial* rival = nullptr;
    const auto rank = [&](const Trial& trial) { return std::pair(turns_[trial.theory.bug], trial.score); };
    for (const auto& [key, trial] : pool_) {
      if (!expanded_.contains(key) && (rival == nullptr || rank(trial) < rank(*rival))) rival = &trial;
    }
    if (rival != nullptr) ++turns_[rival->theory.bug];
    return rival;
  }

  void start_from(const std::vector<Theory>& theories) {
    std::vector<Trial> trials;
    trials.reserve(theories.size());
    for (const Theory& theory : theories) {
      if (!trials.empty() && judge_.is_spent()) break;
      trials.push_back(fit_numbers(judge_, judge_.judge(theory, window_), window_, 3));
    }
    refine(std::move(trials));
  }

  /// A long window is dear, so what plainly fails in its first rows is dropped there.
  void drop_early_failures(const Trial& parent, std::vector<Theory>& theories) {
    Window early = window_;
    early.rows = std::max(2 * judge_.opening_rows(parent.theory), window_.rows / 8);
    const Trial reference = judge_.judge(parent.theory, early);
    const Slopes slopes = slopes_at(judge_, reference, early);
    const double bound = reference.misfit + 0.5 * static_cast<double>(early.rows);
    std::vector<Theory> kept;
    for (const Theory& theory : theories) {
      Trial trial = judge_.judge(theory, early);
      const bool passes = trial.misfit <= bound;
      if (passes) kept.push_back(theory);
      if (theory.choice[Choice::noise] != parent.theory.choice[Choice::noise] ||
          (!passes && reweighs(parent.theory, theory))) {
        trial = fit_numbers(judge_, std::move(trial), early, 5);
        if (trial.misfit <= bound) kept.push_back(trial.theory);
      } else if (!passes && fit_numbers(judge_, std::move(trial), early, 2, &slopes).misfit <= bound) {
        kept.push_back(theory);
      }
    }
    theories = std::move(kept);
  }

  /// The parent's numbers were bent to make up for what it lacks, so the given sigmas or start may do better.
  Trial best_unbent(const Theory& theory) {
    Theory started = theory;
    std::copy_n(subject_.given.number.begin(), 3, started.number.begin());
    Trial trial = judge_.judge(with_given_sigmas(theory, subject_), window_);
    for (const Theory& other : {started, with_given_sigmas(started, subject_)}) {
      // A map moves with its start, which then matters only in the place of a first predict.
      if (!theory.maps() || theory.choice[Choice::first_predict] != FirstPredict::as_logged)
        trial = std::min(trial, judge_.judge(other, window_), is_better_trial);
    }
    return trial;
  }

  /// Without what it has picked up on the way and no longer needs.
  Trial pruned(Trial trial) {
    const auto prefer = [&](const Theory& other) {
      if (other.key() == trial.theory.key()) return;
      if (Trial plainer = judge_.judge(other, window_);
          is_better_trial(plainer, trial) && plainer.misfit < trial.misfit + 0.3)
        trial = std::move(plainer);
    };
    for (int i = 0; i < Bug::count; ++i) prefer(trial.theory.with(static_cast<Bug::Id>(i), 0));
    for (int i = Choice::pairing; i < Choice::association; ++i)
      prefer(trial.theory.with(static_cast<Choice::Id>(i), subject_.given.choice[i]));
    return trial;
  }

  void expand(const Trial& parent, bool with_care) {
    std::vector<Theory> theories = other_choices(parent, subject_, effort_.patience >= 5);
    for (Theory& theory : fewer_bugs(parent.theory)) theories.push_back(std::move(theory));
    if (effort_.adds_bugs) {
      for (Theory& theory : more_bugs(parent.theory, subject_)) theories.push_back(std::move(theory));
    }
    if (effort_.avoids) std::erase_if(theories, effort_.avoids);
    std::erase_if(theories, [&](const Theory& theory) { return judge_.rules_out(theory); });
    if (is_long()) drop_early_failures(parent, theories);
    std::vector<Trial> trials;
    for (std::size_t i = 0; i < theories.size() && !judge_.is_spent(); ++i) {
      Trial trial = judge_.judge(theories[i], window_);
      const bool changes_nothing = trial.residuals.size() == parent.residuals.size() &&
                                   (trial.residuals - parent.residuals).isZero(1e-3);
      if (!changes_nothing || trial.score < parent.score - 1) trials.push_back(std::move(trial));
    }
    const Slopes slopes = slopes_at(judge_, parent, window_);
    for (const Theory& pair : promising_pairs(parent, slopes, trials))
      trials.push_back(judge_.judge(pair, window_));
    for (Trial& trial : trials) {
      if (trial.holds || judge_.is_spent()) continue;
      // A parked robot's sigmas make up for a wrong split so well that only a full fit tells the two apart.
      if (is_long() && trial.theory.choice[Choice::split] != parent.theory.choice[Choice::split] &&
          trial.theory.choice[Choice::noise] == parent.theory.choice[Choice::noise]) {
        trial = fit_numbers(judge_, std::move(trial), window_, 3);
        continue;
      }
      const bool needs_own_slopes = with_care || (!is_long() && reweighs(parent.theory, trial.theory));
      std::optional<Trial> unbent;
      if (!is_long())
        unbent = fit_numbers(judge_, best_unbent(trial.theory), window_, needs_own_slopes ? 2 : 0);
      trial = fit_numbers(judge_, std::move(trial), window_, is_long() ? 1 : 2,
                          needs_own_slopes ? nullptr : &slopes);
      if (unbent && is_better_trial(*unbent, trial)) trial = std::move(*unbent);
    }
    refine(std::move(trials));
  }

  /// One knob more, or one in the place of all that it has.
  void bend(const Trial& parent) {
    std::vector<Trial> trials;
    add_knobs(parent, trials);
    if (parent.theory.probe != Place::none) {
      refine(std::exchange(trials, {}));
      if (best().score < parent.score - 4) return;
      add_knobs(fit_numbers(judge_, judge_.judge(parent.theory.without_probe(), window_), window_, 2),
                trials);
    }
    refine(std::move(trials));
  }

  void add_knobs(const Trial& parent, std::vector<Trial>& trials) {
    const Theory& theory = parent.theory;
    if (theory.free_knobs().count() >= most_single_knobs) return;
    if (theory.probe == Place::none) add_whole_slips(parent, trials);
    const Slopes slopes = slopes_at(judge_, parent, window_);
    for (const Place place : theory.probe == Place::none ? places_in(theory) : std::vector{theory.probe}) {
      for (int knob = 0; knob < std::ssize(info_of(place).knobs) && !judge_.is_spent(); ++knob) {
        const Theory bent = theory.with_knob(place, knob);
        if (theory.free_knobs()[knob] || (effort_.avoids && effort_.avoids(bent))) continue;
        Trial trial = judge_.judge(bent, window_);
        const Slopes more = slopes_at(judge_, trial, window_, slopes);
        trial = fit_numbers(judge_, std::move(trial), window_, 3, &more);
        if (trial.misfit < parent.misfit - 1) trials.push_back(std::move(trial));
      }
    }
  }

  /// The parent's numbers, and even its kind of noise, may be what made up for the slip.
  void add_whole_slips(const Trial& parent, std::vector<Trial>& trials) {
    const Theory plain = with_given_sigmas(parent.theory, subject_);
    const int noise = subject_.has_arcs ? int{Noise::controls} : subject_.given.choice[Choice::noise];
    std::vector<Trial> slipped;
    for (const auto& [place, knob, value] : whole_slips()) {
      for (const Theory& base : {parent.theory, plain.with(Choice::noise, noise)}) {
        const Theory seed = base.with_slip(place, knob, value);
        if ((place != Place::new_landmark || seed.maps()) && !(effort_.avoids && effort_.avoids(seed)))
          slipped.push_back(fit_numbers(judge_, judge_.judge(seed, window_), window_, is_long() ? 0 : 1));
      }
    }
    keep_best(slipped, 4);
    for (Trial& trial : slipped) {
      Theory fitted = fit_numbers(judge_, std::move(trial), window_, 4).theory;
      for (int id = Number::knob; id < Number::count; ++id) fitted.pinned[id] = fitted.number[id] == 0;
      trial = judge_.judge(fitted, window_);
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
        Trial fitted = fit_numbers(judge_, trials[i], window_, steps);
        if (fitted.holds || !trials[i].holds) trials[i] = std::move(fitted);
      }
    }
    std::stable_sort(trials.begin(), trials.end(), is_better_trial);
    trials.resize(std::min<std::size_t>(trials.size(), 30));
    if (!window_.restarts) trials[0] = with_least_worst_row(judge_, trials[0], window_);
    trials.push_back(pruned(trials[0]));
    if (const auto way = copied_integration(trials[0].theory); way && subject_.has_arcs) {
      const Theory sound = trials[0].theory.without_probe().with(Choice::integration, *way);
      trials.push_back(fit_numbers(judge_, judge_.judge(sound, window_), window_, 2));
    }
    for (Trial& trial : trials) {
      const std::string key = trial.theory.key();
      if (const auto known = pool_.find(key); known != pool_.end() && !is_better_trial(trial, known->second))
        continue;
      if (pool_.empty() || is_better_trial(trial, best())) best_key_ = key;
      pool_.insert_or_assign(key, std::move(trial));
    }
  }

  Judge& judge_;
  const Subject& subject_;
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

Trial climb(Judge& judge, const std::vector<Theory>& seeds, const Window& window, const Effort& effort) {
  return Climb(judge, window, effort).run(seeds);
}

}  // namespace slamscope::checking
