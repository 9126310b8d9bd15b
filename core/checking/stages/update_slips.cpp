#include "core/checking/stages/given_values.h"
#include "core/checking/stages/kalman_update.h"
#include "core/checking/typos.h"
#include "core/math/pose.h"
#include "core/models/mounting.h"

namespace slamscope::checking::stages {
namespace {

using Context = const SlipContext&;
using Change = std::function<void(LinearMatch&, Context)>;

UpdateSlip of_innovation(Slip about, Change change, double first_guess = 1) {
  return {std::move(about), Stage::innovation, std::move(change), UpdateSlip::Algebra::right, false,
          first_guess};
}

/// A wrong model of the sensor, from which ẑ and H both follow.
UpdateSlip of_model(Slip about, Change change) {
  return {std::move(about), Stage::innovation, std::move(change), UpdateSlip::Algebra::right, true};
}

void take_jacobian(LinearMatch& line, const LinearMatch& other) {
  line.expected.by_pose = other.expected.by_pose;
  line.expected.by_landmark = other.expected.by_landmark;
}

int angle_row(Context c) { return c.recording.log().reading_size - 1; }
double measured_angle(Context c) { return c.match.reading->measured.value[angle_row(c)]; }

/// The landmark as it was after predict, if it was there by then.
Vector3 predicted_landmark(Context c) {
  const Eigen::VectorXd& x = c.transition.predicted;
  if (c.match.row < 0 || c.match.row >= x.size() || x.segment<2>(c.match.row).isZero(0)) return c.landmark;
  return c.recording.layout().landmark(x, c.match.row);
}

void ignore_offset(LinearMatch& line, Context c) {
  const Point lever = rotation(c.pose.z()) * sensor_mount(c.recording.log().parameters()).head<2>();
  line = c.at(c.pose - Pose(lever.x(), lever.y(), 0), c.landmark);
  line.expected.by_pose.col(2) -= line.expected.by_pose.leftCols<2>() * perpendicular(lever);
}

Change take_neighbour(int direction) {
  return [direction](LinearMatch& line, Context c) {
    const std::vector<TrueLandmark>& map = c.recording.log().log().landmarks;
    if (c.match.known == nullptr) return;
    line =
        c.at(c.pose, map[(c.match.known - map.data() + direction + std::ssize(map)) % std::ssize(map)].value);
  };
}

void add_innovation_slips(std::vector<UpdateSlip>& slips) {
  const auto unwrapped = [&](Slip about, auto expected) {
    slips.push_back(of_innovation(std::move(about), [expected](LinearMatch& line, Context c) {
      line.innovation[angle_row(c)] =
          measured_angle(c) - expected(line.expected.value[angle_row(c)], c.pose.z());
    }));
  };
  const Slip no_wrap = Slip::of(Bug::no_angle_wrap);
  unwrapped(no_wrap, [](double angle, double heading) { return wrap(angle + heading) - heading; });
  unwrapped(no_wrap, [](double angle, double heading) { return wrap(angle + heading) - wrap(heading); });
  const Slip apart = {no_wrap.name,
                      "The expected bearing is wrapped, but its difference from the reading is not."};
  unwrapped(apart, [](double angle, double) { return angle; });
  slips.push_back(
      of_innovation(Slip::of(Bug::no_angle_wrap, WrapForm::wrapped_apart), [](LinearMatch& line, Context c) {
        line.innovation[angle_row(c)] = wrap(measured_angle(c)) - line.expected.value[angle_row(c)];
      }));
  const auto plain = [&](const char* words, Change change, double first_guess = 1) {
    slips.push_back(of_innovation({"", words}, std::move(change), first_guess));
  };
  plain("The update does not change x.", [](LinearMatch& l, Context) { l.innovation.setZero(); });
  const auto like_gain = [&](const char* words, Change change) {
    plain(words, std::move(change));
    slips.back().could_be_gain = true;
  };
  like_gain("The correction has the wrong sign: look for x − Kν, for ẑ − z, or for −H.",
            [](LinearMatch& l, Context) { l.innovation *= -1; });
  like_gain("The angle's innovation has the wrong sign, or its whole row of H has.",
            [](LinearMatch& l, Context c) { l.innovation[angle_row(c)] *= -1; });
  like_gain("The distance's innovation has the wrong sign, or its whole row of H has.",
            [](LinearMatch& l, Context) { l.innovation[0] *= -1; });
  plain("The distance's innovation is wrapped as if it were an angle.",
        [](LinearMatch& l, Context) { l.innovation[0] = wrap(l.innovation[0]); });
  for (const auto& [form, factor] :
       {std::pair(DegreesForm::bearing_shrunk, radians(1)), {DegreesForm::bearing_grown, degrees(1)}}) {
    slips.push_back(
        of_innovation(Slip::of(Bug::degrees_for_radians, form), [by = factor](LinearMatch& l, Context c) {
          l.innovation[angle_row(c)] = wrap(by * measured_angle(c) - l.expected.value[angle_row(c)]);
        }));
  }
  plain(
      "The distance's innovation is off by # m.",
      [](LinearMatch& l, Context c) { l.innovation[0] += c.number; }, 0);
  plain(
      "The angle's innovation is off by # rad.",
      [](LinearMatch& l, Context c) { l.innovation[angle_row(c)] += c.number; }, 0);
  plain("The expected distance is # times the right one.",
        [](LinearMatch& l, Context c) { l.innovation[0] -= (c.number - 1) * l.expected.value[0]; });
  like_gain("The correction of x is # times the right one.",
            [](LinearMatch& l, Context c) { l.innovation *= c.number; });

  const Slip no_offset = Slip::of(Bug::no_sensor_offset);
  slips.push_back(of_model(no_offset, ignore_offset));
  slips.push_back(of_innovation(no_offset, [](LinearMatch& line, Context c) {
    const LinearMatch right = line;
    ignore_offset(line, c);
    take_jacobian(line, right);
  }));
  slips.push_back(of_model(Slip::of(Bug::ids_off_by_one, IdForm::next_wrapping), take_neighbour(1)));
  slips.push_back(of_model(Slip::of(Bug::ids_off_by_one, IdForm::previous_wrapping), take_neighbour(-1)));
  slips.push_back(
      of_model(Slip::of(Bug::jacobian_at_old_pose, OldPoseForm::all_before_predict),
               [](LinearMatch& l, Context c) { l = c.at(c.transition.before_predict, c.landmark); }));
  const Slip stale = Slip::of(Bug::jacobian_at_old_pose, OldPoseForm::all_before_updates);
  slips.push_back(of_model(stale, [](LinearMatch& l, Context c) {
    l = c.at(c.transition.predicted.head<3>(), predicted_landmark(c));
  }));
  slips.push_back(of_model(
      stale, [](LinearMatch& l, Context c) { l = c.at(c.transition.predicted.head<3>(), c.landmark); }));
  slips.push_back(of_model(
      {stale.name,
       "The landmarks are read from the predicted state, although earlier sightings have moved them since."},
      [](LinearMatch& l, Context c) { l = c.at(c.pose, predicted_landmark(c)); }));
}

void add_gain_slips(std::vector<UpdateSlip>& slips) {
  using enum UpdateSlip::Algebra;
  const auto of_algebra = [&](Slip about, UpdateSlip::Algebra algebra) {
    slips.push_back({std::move(about), Stage::gain, nullptr, algebra});
  };
  of_algebra(Slip::of(Bug::covariance_never_updated), frozen_p);
  of_algebra(Slip::of(Bug::gains_summed), summed_gains);
  for (const UpdateSlip::Algebra algebra : {scaled_gain, scaled_gain_joseph}) {
    of_algebra({"", "K is # times the right one."}, algebra);
    slips.back().first_guess = 0.7;  // a fit that starts at 1 stays there
  }
  of_algebra(Slip::of(Bug::matrix_algebra, AlgebraForm::uninverted_s), uninverted_s);
  of_algebra(Slip::of(Bug::matrix_algebra, AlgebraForm::s_by_elements), s_by_elements);
  of_algebra(Slip::of(Bug::matrix_algebra, AlgebraForm::p_by_elements), p_by_elements);
  of_algebra({"", "S lacks R."}, s_without_r);
  of_algebra({"", "The update has I + K H, and should have I − K H."}, p_grows);
  const auto of_jacobian = [&](Slip about, Change change) {
    slips.push_back({std::move(about), Stage::gain, std::move(change)});
  };
  of_jacobian(Slip::of(Bug::bearing_jacobian_sign),
              [](LinearMatch& l, Context c) { l.expected.by_pose(angle_row(c), 2) *= -1; });
  of_jacobian(Slip::of(Bug::bearing_jacobian_sign),
              [](LinearMatch& l, Context c) { l.expected.by_pose(angle_row(c), 2) += 2; });
  of_jacobian({std::string(name_of(Bug::measurement_jacobian)), "∂bearing/∂θ lacks its −1."},
              [](LinearMatch& l, Context c) { l.expected.by_pose(angle_row(c), 2) += 1; });
  of_jacobian(
      Slip::of(Bug::jacobian_at_old_pose, OldPoseForm::h_before_predict),
      [](LinearMatch& l, Context c) { take_jacobian(l, c.at(c.transition.before_predict, c.landmark)); });
  of_jacobian(Slip::of(Bug::jacobian_at_old_pose, OldPoseForm::h_before_updates),
              [](LinearMatch& l, Context c) {
                take_jacobian(l, c.at(c.transition.predicted.head<3>(), c.landmark));
              });
}

void add_range_and_bearing_slips(std::vector<UpdateSlip>& slips) {
  for (int form = 1; form <= measurement_typo_count(); ++form) {
    slips.push_back(
        {Slip::of(Bug::measurement_jacobian, form), Stage::gain, [form](LinearMatch& line, Context) {
           SightingJacobian H;
           H << line.expected.by_pose.topRows<2>(), line.expected.by_landmark.topLeftCorner<2, 2>();
           mistype(H, form, line.expected.value[0]);
           line.expected.by_pose.topRows<2>() = H.leftCols<3>();
           line.expected.by_landmark.topLeftCorner<2, 2>() = H.rightCols<2>();
         }});
  }
  // Each takes the direction to the landmark in world axes, and the heading.
  const auto expects = [&](int form, double (*bearing)(double, double)) {
    slips.push_back(
        of_innovation(Slip::of(Bug::expected_reading, form), [bearing](LinearMatch& l, Context c) {
          l.innovation[1] = wrap(measured_angle(c) - bearing(l.expected.value[1] + c.pose.z(), c.pose.z()));
        }));
  };
  expects(ExpectedForm::atan, [](double to, double heading) { return std::atan(std::tan(to)) - heading; });
  expects(ExpectedForm::swapped, [](double to, double heading) { return pi / 2 - to - heading; });
  expects(ExpectedForm::reversed, [](double to, double heading) { return to + pi - heading; });
  expects(ExpectedForm::no_heading, [](double to, double) { return to; });
  expects(ExpectedForm::heading_added, [](double to, double heading) { return to + heading; });
  slips.push_back(of_innovation(
      Slip::of(Bug::expected_reading, ExpectedForm::squared_range),
      [](LinearMatch& l, Context) { l.innovation[0] += l.expected.value[0] * (1 - l.expected.value[0]); }));
}

/// With these, a slip of any shape is repeated from the values that the user records.
void add_given_slips(std::vector<UpdateSlip>& slips) {
  slips.push_back({{std::string(name_of(Bug::measurement_jacobian)),
                    "The H that you record is wrong, and K and P follow from it."},
                   Stage::gain,
                   [](LinearMatch& line, Context c) {
                     if (const auto given =
                             given_jacobian(c.recording, c.transition.record, c.match.place, c.match.row))
                       take_jacobian(line, {*given});
                   }});
  slips.push_back(of_innovation(
      {"", "The innovation that you record is wrong, and the correction follows from it."},
      [](LinearMatch& line, Context c) {
        line.innovation =
            given_innovation(c.recording, c.transition.record, c.match.place).value_or(line.innovation);
      }));
}

}  // namespace

std::vector<const UpdateSlip*> update_slips(const Recording& recording) {
  const auto list = [](bool reads_range_and_bearing) {
    std::vector<UpdateSlip> slips;
    add_gain_slips(slips);
    add_innovation_slips(slips);
    if (reads_range_and_bearing) add_range_and_bearing_slips(slips);
    add_given_slips(slips);
    return slips;
  };
  static const std::array lists = {list(false), list(true)};
  std::vector<const UpdateSlip*> slips;
  for (const UpdateSlip& slip : lists[recording.log().reads_range_and_bearing() ? 1 : 0])
    slips.push_back(&slip);
  return slips;
}

}  // namespace slamscope::checking::stages
