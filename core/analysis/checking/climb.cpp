#include "core/analysis/checking/climb.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/analysis/checking/moves.h"
#include "core/analysis/checking/number_fit.h"

namespace slamscope::checking {
namespace {

bool is_better_trial(const Trial& a, const Trial& b) {
  return a.holds != b.holds ? a.holds : a.score < b.score;
}

class Climb {
 public:
  Climb(Judge& judge, const Window& window, const Effort& effort)
      : judge_(judge), subject_(judge.subject()), window_(window), effort_(effort) {}

  Trial run(const std::vector<Theory>& seeds) {
    start_from(seeds);
    double record = best().score;
    for (int idle = 0; !best().holds && !judge_.is_spent() && idle <= effort_.patience; ++idle) {
      if (!step()) break;
      if (best().score < record - std::max(4.0, 0.01 * record)) {
        record = best().score;
        idle = -1;
      }
    }
    return best();
  }

 private:
  [[nodiscard]] const Trial& best() const { return pool_.at(best_key_); }

  /// The best theory's neighbours first, then its numbers, then its neighbours with more care, then its
  /// rivals.
  bool step() {
    const Trial top = best();
    if (expanded_.insert(best_key_).second) {
      expand(top, false);
    } else if (reseeded_.insert(best_key_).second) {
      start_from(other_labels(top.theory, judge_));
      if (!best().holds) start_from(other_numbers(best().theory, subject_));
      if (best().score < top.score - 4) expanded_.erase(best_key_);
    } else if (searched_.insert(best_key_).second) {
      expand(top, true);
    } else if (const Trial* rival = next_rival()) {
      expanded_.insert(rival->theory.key());
      expand(Trial(*rival), false);
    } else {
      return false;
    }
    return true;
  }

  /// A wrong bug can crowd out all else, so rivals take turns by what bugs they have.
  [[nodiscard]] const Trial* next_rival() {
    const Trial* rival = nullptr;
    const auto rank = [&](const Trial& trial) { return std::pair(turns_[trial.theory.bug], trial.score); };
    for (const auto& [key, trial] : pool_) {
      if (!expanded_.contains(key) && (rival == nullptr || rank(trial) < rank(*rival))) rival = &trial;
    }
    if (rival != nullptr && rival->theory.bug_count() > 0) ++turns_[rival->theory.bug];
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

  void expand(const Trial& parent, bool with_care) {
    std::vector<Theory> theories = other_choices(parent, subject_);
    for (Theory& theory : fewer_bugs(parent.theory)) theories.push_back(std::move(theory));
    const std::size_t free_of_blame = theories.size();
    if (effort_.adds_bugs) {
      for (Theory& theory : more_bugs(parent.theory, subject_)) theories.push_back(std::move(theory));
    }
    const Slopes slopes = slopes_at(judge_, parent, window_);
    std::vector<Trial> trials;
    for (std::size_t i = 0; i < theories.size() && !judge_.is_spent(); ++i) {
      Trial trial = judge_.judge(theories[i], window_);
      const bool changes_nothing = trial.residuals.size() == parent.residuals.size() &&
                                   (trial.residuals - parent.residuals).isZero(1e-3);
      if (changes_nothing && trial.score >= parent.score - 1) continue;
      // The parent's numbers were bent to make up for what it lacks.
      Theory unbent = theories[i];
      unbent.number = subject_.given.number;
      Trial other = judge_.judge(unbent, window_);
      if (with_care && i < free_of_blame) other = fit_numbers(judge_, std::move(other), window_, 3);
      trial = fit_numbers(judge_, std::move(trial), window_, 2, with_care ? nullptr : &slopes);
      trials.push_back(is_better_trial(other, trial) ? std::move(other) : std::move(trial));
    }
    refine(std::move(trials));
  }

  /// Fits ever fewer of them ever better.
  void refine(std::vector<Trial> trials) {
    for (const auto& [count, steps] : {std::pair<std::size_t, int>{12, 2}, {5, 4}, {2, 25}}) {
      std::stable_sort(trials.begin(), trials.end(), is_better_trial);
      const bool is_found = !trials.empty() && trials[0].holds;
      for (std::size_t i = 0; i < std::min(is_found ? 2 : count, trials.size()); ++i) {
        Trial fitted = fit_numbers(judge_, trials[i], window_, steps);
        if (fitted.holds || !trials[i].holds) trials[i] = std::move(fitted);
      }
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
  Effort effort_;
  std::map<std::string, Trial> pool_;
  std::string best_key_;
  std::set<std::string> expanded_;
  std::set<std::string> reseeded_;
  std::set<std::string> searched_;
  std::map<decltype(Theory::bug), int> turns_;
};

}  // namespace

Trial climb(Judge& judge, const std::vector<Theory>& seeds, const Window& window, const Effort& effort) {
  return Climb(judge, window, effort).run(seeds);
}

}  // namespace slamscope::checking
