#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <string>

#include "core/checking/mistakes.h"

// One guess at how somebody's filter is written. The enums are plain, as they index arrays and are counted
// through. The first value of each choice is Slamscope's own.
namespace slamscope::checking {

/// Where correct filters differ.
struct Choice {
  enum Id : std::uint8_t {
    task,
    pairing,  ///< of rows with frames: an index into PathProblem::pairings
    degrees,  ///< the file's headings are
    first_predict,
    skips_first_update,
    control,
    rows_before_update,
    integration,
    split,
    update,
    order,
    noise,
    reading,
    birth,
    association,  ///< without ids: an index into association_variants()
    ignores_aids,
    count
  };
};

struct Estimates {
  enum : std::uint8_t { pose_and_map, pose, as_set };
};
struct FirstPredict {
  enum : std::uint8_t { as_logged, whole_period, skipped, count };
};
struct WhichControl {
  enum : std::uint8_t { own, previous, next, count };
};
/// The plain forms leave out of G how the turn swings the step, as many textbooks do.
struct Integration {
  enum : std::uint8_t { euler, midpoint, arc, plain_midpoint, plain_arc, count };
};
/// What becomes of an odometry reading when a sighting arrives during it.
struct Split {
  enum : std::uint8_t { shares_noise, separate_steps, unsplit, count };
};
struct Update {
  enum : std::uint8_t { sequential, batch, scalar, count };
};
struct Order {
  enum : std::uint8_t { logged, reversed, by_id, nearest_first, farthest_first, count };
};
struct Noise {
  enum : std::uint8_t { controls, with_slip, pose, pose_by_dt, pose_by_dt2, both, proportional, count };
};
struct Reads {
  enum : std::uint8_t { both, range, bearing, count };
};
/// How a landmark enters the state. A vague one has a large variance and no correlation.
struct Birth {
  enum : std::uint8_t { in_order, last, first, vague_updated, vague, vague_from_map, count };
};

/// For each bug 0, or its form counted from 1.
using BugForms = std::array<std::uint8_t, Bug::count>;

/// The numbers that can be fitted. From `start_sigma` to before `perturbation` they are standard deviations.
struct Number {
  enum Id : std::uint8_t {
    start = 0,        ///< x, y, θ
    start_sigma = 3,  ///< x, y, θ
    control = 6,      ///< each of a control's three values
    slip = 9,
    pose_noise = 10,  ///< x, y, θ
    alpha = 13,       ///< square roots of the four `motion.alpha_*`
    range = 17,
    bearing = 18,
    vague = 19,         ///< of a vague landmark
    perturbation = 20,  ///< twelve ways to bend the stage that FilterHypothesis::perturbed_stage names; 0
                        ///< leaves it right
    count = 32
  };
  [[nodiscard]] static constexpr bool is_sigma(int id) { return id >= start_sigma && id < perturbation; }
  [[nodiscard]] static constexpr bool is_motion(int id) { return id >= control && id < range; }
  [[nodiscard]] static constexpr bool is_sensor(int id) { return id == range || id == bearing; }
};
using Numbers = std::array<double, Number::count>;

struct Labels;

struct FilterHypothesis {
  std::array<std::uint8_t, Choice::count> choice{};
  BugForms bug{};
  std::array<double, 2> limit{};  ///< the largest range [m] and |bearing| [rad] that it uses
  Stage perturbed_stage = Stage::none;
  /// As the filter computes with them: a bug that only misreads a sigma has already been applied.
  Numbers number{};
  std::bitset<Number::count> pinned;  ///< the fit leaves these alone
  std::shared_ptr<const Labels> labels;

  [[nodiscard]] int bug_count() const {
    int count = 0;
    for (const std::uint8_t form : bug) count += form != 0 ? 1 : 0;
    return count;
  }
  [[nodiscard]] bool is_correct() const { return bug_count() == 0 && perturbed_stage == Stage::none; }
  [[nodiscard]] bool maps() const { return choice[Choice::task] == Estimates::pose_and_map; }
  [[nodiscard]] bool has_vague_landmarks() const {
    return maps() && choice[Choice::birth] >= Birth::vague_updated;
  }
  [[nodiscard]] double perturbation(Stage place, int index) const {
    return perturbed_stage == place ? number[Number::perturbation + index] : 0;
  }

  /// Those of the perturbed stage that the fit may turn, a bit for each.
  [[nodiscard]] std::bitset<Number::count> free_perturbations() const {
    return perturbed_stage == Stage::none ? 0 : ~pinned >> Number::perturbation;
  }

  [[nodiscard]] FilterHypothesis without_bugs() const {
    FilterHypothesis other = *this;
    other.bug = {};
    return other;
  }
  [[nodiscard]] FilterHypothesis without_perturbation() const {
    FilterHypothesis other = *this;
    other.perturbed_stage = Stage::none;
    for (int id = Number::perturbation; id < Number::count; ++id) {
      other.number[id] = 0;
      other.pinned[id] = false;
    }
    return other;
  }
  /// With this perturbation free, beside those of the same stage that already are.
  [[nodiscard]] FilterHypothesis with_perturbation(Stage place, int index) const {
    FilterHypothesis other = perturbed_stage == place ? *this : without_perturbation();
    for (int id = Number::perturbation; id < Number::count && perturbed_stage != place; ++id)
      other.pinned[id] = true;
    other.perturbed_stage = place;
    other.pinned[Number::perturbation + index] = false;
    return other;
  }
  /// With this perturbation fixed at a value.
  [[nodiscard]] FilterHypothesis with_slip(Stage place, int index, double value) const {
    FilterHypothesis other = with_perturbation(place, index);
    other.number[Number::perturbation + index] = value;
    other.pinned[Number::perturbation + index] = true;
    return other;
  }
  [[nodiscard]] FilterHypothesis with(Choice::Id which, int value) const {
    FilterHypothesis other = *this;
    other.choice[which] = static_cast<std::uint8_t>(value);
    return other;
  }
  [[nodiscard]] FilterHypothesis with(Bug::Id which, int form) const {
    FilterHypothesis other = *this;
    other.bug[which] = static_cast<std::uint8_t>(form);
    return other;
  }

  /// The same for hypotheses that differ only in their numbers.
  [[nodiscard]] std::string key() const {
    return std::string(choice.begin(), choice.end())
        .append(bug.begin(), bug.end())
        .append(1, static_cast<char>(perturbed_stage))
        .append(std::to_string(free_perturbations().to_ulong()))
        .append(reinterpret_cast<const char*>(limit.data()), sizeof limit);
  }
};

}  // namespace slamscope::checking
