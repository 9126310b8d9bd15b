#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <string>

// One guess at how somebody's filter is written. The enums are plain, as they index arrays and are counted
// through. The first value of each choice is Slamscope's own.
namespace slamscope::checking {

/// Where correct filters differ.
struct Choice {
  enum Id : std::uint8_t {
    task,
    pairing,  ///< of rows with frames: an index into Subject::pairings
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
    gates_in_turn,  ///< each sighting after the updates before it, and not all at the predicted state
    association,    ///< without ids: an index into association_variants()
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

/// The first eight are those of `filter.mistake`, in its order.
struct Bug {
  enum Id : std::uint8_t {
    no_angle_wrap,
    no_cross_covariance_predict,
    no_pose_term_in_new_landmark,
    jacobian_after_move,
    bearing_jacobian_sign,
    sigma_as_variance,
    noise_without_dt,
    no_sensor_offset,
    motion_jacobian,
    measurement_jacobian,
    jacobian_at_old_pose,
    gains_summed,
    motion_lost,
    q_and_r_swapped,
    degrees_for_radians,
    ids_off_by_one,
    covariance_never_updated,
    no_process_noise,
    first_sighting_twice,
    sightings_skipped,
    expected_reading,
    matrix_algebra,
    count
  };
};

/// For each bug 0, or its form counted from 1.
using BugForms = std::array<std::uint8_t, Bug::count>;

/// The stages in which a bug that is on no list can be placed.
enum class Place : std::uint8_t { none, predict_mean, predict_covariance, innovation, gain, new_landmark };

/// The numbers that can be fitted. From `start_sigma` to before `knob` they are standard deviations.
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
    vague = 19,  ///< of a vague landmark
    knob = 20,   ///< twelve ways to bend the stage that Theory::probe names; 0 leaves it right
    count = 32
  };
  [[nodiscard]] static constexpr bool is_sigma(int id) { return id >= start_sigma && id < knob; }
  [[nodiscard]] static constexpr bool is_motion(int id) { return id >= control && id < range; }
  [[nodiscard]] static constexpr bool is_sensor(int id) { return id == range || id == bearing; }
};
using Numbers = std::array<double, Number::count>;

struct Labels;

struct Theory {
  std::array<std::uint8_t, Choice::count> choice{};
  BugForms bug{};
  std::array<double, 3> limit{};  ///< the largest range [m], |bearing| [rad] and NIS that it uses
  Place probe = Place::none;
  /// As the filter computes with them: a bug that only misreads a sigma has already been applied.
  Numbers number{};
  std::bitset<Number::count> pinned;  ///< the fit leaves these alone
  std::shared_ptr<const Labels> labels;

  [[nodiscard]] int bug_count() const {
    int count = 0;
    for (const std::uint8_t form : bug) count += form != 0 ? 1 : 0;
    return count;
  }
  [[nodiscard]] bool is_correct() const { return bug_count() == 0 && probe == Place::none; }
  [[nodiscard]] double gate() const { return limit[2]; }
  [[nodiscard]] bool maps() const { return choice[Choice::task] == Estimates::pose_and_map; }
  [[nodiscard]] bool has_vague_landmarks() const {
    return maps() && choice[Choice::birth] >= Birth::vague_updated;
  }
  [[nodiscard]] double knob(Place place, int index) const {
    return probe == place ? number[Number::knob + index] : 0;
  }

  /// Those of the probe that the fit may turn, a bit for each.
  [[nodiscard]] std::bitset<Number::count> free_knobs() const {
    return probe == Place::none ? 0 : ~pinned >> Number::knob;
  }

  [[nodiscard]] Theory without_bugs() const {
    Theory other = *this;
    other.bug = {};
    return other;
  }
  [[nodiscard]] Theory without_probe() const {
    Theory other = *this;
    other.probe = Place::none;
    for (int id = Number::knob; id < Number::count; ++id) {
      other.number[id] = 0;
      other.pinned[id] = false;
    }
    return other;
  }
  /// With this knob free, beside those of the same stage that already are.
  [[nodiscard]] Theory with_knob(Place place, int index) const {
    Theory other = probe == place ? *this : without_probe();
    for (int id = Number::knob; id < Number::count && probe != place; ++id) other.pinned[id] = true;
    other.probe = place;
    other.pinned[Number::knob + index] = false;
    return other;
  }
  /// With this knob fixed at a value.
  [[nodiscard]] Theory with_slip(Place place, int index, double value) const {
    Theory other = with_knob(place, index);
    other.number[Number::knob + index] = value;
    other.pinned[Number::knob + index] = true;
    return other;
  }
  [[nodiscard]] Theory with(Choice::Id which, int value) const {
    Theory other = *this;
    other.choice[which] = static_cast<std::uint8_t>(value);
    return other;
  }
  [[nodiscard]] Theory with(Bug::Id which, int form) const {
    Theory other = *this;
    other.bug[which] = static_cast<std::uint8_t>(form);
    return other;
  }

  [[nodiscard]] Theory with_gate(double nis) const {
    Theory other = *this;
    other.limit[2] = nis;
    return other;
  }

  /// The same for theories that differ only in their numbers.
  [[nodiscard]] std::string key() const {
    return std::string(choice.begin(), choice.end())
        .append(bug.begin(), bug.end())
        .append(1, static_cast<char>(probe))
        .append(std::to_string(free_knobs().to_ulong()))
        .append(reinterpret_cast<const char*>(limit.data()), sizeof limit);
  }
};

}  // namespace slamscope::checking
