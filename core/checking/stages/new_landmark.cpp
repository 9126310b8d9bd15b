#include "core/checking/stages/new_landmark.h"

#include "core/checking/stages/given_values.h"
#include "core/checking/stages/robust_fit.h"
#include "core/math/pose.h"
#include "core/models/mounting.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {

struct BirthSlip {
  Slip about;
  /// Changes the pose and the reading that the landmark is placed from.
  std::function<void(Pose&, Vector3& z, const LogData&, double number)> on_input = nullptr;
  std::function<void(Placement&)> on_jacobians = nullptr;
  bool has_pose_term = true;
  bool has_cross_covariance = true;
};

namespace {

const std::vector<BirthSlip>& position_slips() {
  const auto angle = [](const LogData& log) { return log.reading_size - 1; };
  static const std::vector<BirthSlip> slips = {
      {Slip::of(Bug::no_sensor_offset),
       [](Pose& pose, Vector3&, const LogData& log, double) {
         pose.head<2>() -= rotation(pose.z()) * sensor_mount(log.parameters()).head<2>();
       }},
      {{"", "The landmark's position leaves out the robot's heading."},
       [](Pose& pose, Vector3&, const LogData&, double) { pose.z() = 0; }},
      {{"", "The landmark's position leaves out the robot's position."},
       [](Pose& pose, Vector3&, const LogData&, double) { pose.head<2>().setZero(); }},
      {{"", "The landmark's position subtracts the bearing, and should add it."},
       [=](Pose&, Vector3& z, const LogData& log, double) { z[angle(log)] *= -1; }},
      {Slip::of(Bug::degrees_for_radians, DegreesForm::bearing_shrunk),
       [=](Pose&, Vector3& z, const LogData& log, double) { z[angle(log)] *= radians(1); }},
      {Slip::of(Bug::degrees_for_radians, DegreesForm::bearing_grown),
       [=](Pose&, Vector3& z, const LogData& log, double) { z[angle(log)] *= degrees(1); }},
      {{"", "The landmark is placed at # times its distance."},
       [](Pose&, Vector3& z, const LogData&, double n) { z[0] *= n; }}};
  return slips;
}

const std::vector<BirthSlip>& covariance_slips() {
  constexpr Bug::Id no_pose = Bug::no_pose_term_in_new_landmark;
  const auto unturned = [](Placement& p) { p.by_reading.setIdentity(); };
  static const std::vector<BirthSlip> slips = {
      {Slip::of(no_pose, NewLandmarkForm::not_in_cross), nullptr, nullptr, true, false},
      {Slip::of(no_pose, NewLandmarkForm::no_pose_term), nullptr, nullptr, false, false},
      {Slip::of(no_pose, NewLandmarkForm::not_in_own_block), nullptr, nullptr, false, true},
      {{"", "A new landmark's covariance has R in place of G_z R G_zᵀ."}, nullptr, unturned},
      {{std::string(name_of(no_pose)),
        "A new landmark gets a fixed, small covariance, whatever the pose's uncertainty."},
       nullptr,
       unturned,
       false,
       false},
      {{"", "G_p lacks its column for the heading."},
       nullptr,
       [](Placement& p) { p.by_pose.col(2).head<2>().setZero(); }},
      {{"", "G_p's column for the heading has the wrong sign."}, nullptr, [](Placement& p) {
         p.by_pose.col(2) *= -1;
       }}};
  return slips;
}

/// False for a filter that has blown up.
bool can_place_from(const Gaussian& state) {
  constexpr double farthest = 1e8;  // [m, rad]
  return state.is_finite() && state.pose().cwiseAbs().maxCoeff() < farthest;
}

}  // namespace

NewLandmarkCheck::NewLandmarkCheck(const Recording& recording, const LandmarkSlots& slots)
    : recording_(recording), slots_(slots) {
  for (std::size_t record = 0; record < recording.size(); ++record) {
    const traces::Call call = recording.record(record).call();
    const bool grows = record == 0 || recording.record(record).size() > recording.record(record - 1).size();
    if (!slots.births_in(record).empty() && (call == traces::Call::added || grows))
      records_.push_back(record);
  }
  std::vector<Transition> sample = load(sample_of(records_, 12));
  right_.noise = theirs_.noise = BirthModel::Noise::stated;
  if (!sample.empty() && !score(right_, sample, &Comparison::mean).holds()) explain_position(sample);
  const std::size_t all = sample.size();
  std::erase_if(sample, [&](const Transition& transition) { return is_all_vague(transition); });
  if (!sample.empty()) explain_covariance(sample);
  judge();
  if (sample.size() < all) {
    const Birth& first = slots.births_in(records_[0]).front();
    result_.choices.push_back(
        "gives each landmark a first variance of " +
        format_number(recording.transition(first.record).after.P(first.row, first.row), 4) + " m²");
  }
}

std::vector<Transition> NewLandmarkCheck::load(const std::vector<std::size_t>& records) const {
  std::vector<Transition> sample;
  for (const std::size_t record : records) {
    Transition transition = recording_.transition(record);
    if (record > 0 &&
        recording_.record(record).call() == traces::Call::updated) {  // as if they were added last
      const int size = transition.before.size();
      transition.before = {transition.after.x.head(size), transition.after.P.topLeftCorner(size, size)};
    }
    const auto is_sighted = [](const Birth& birth) { return birth.reading != nullptr; };
    if (can_place_from(transition.before) && std::ranges::all_of(slots_.births_in(record), is_sighted))
      sample.push_back(std::move(transition));
  }
  return sample;
}

bool NewLandmarkCheck::is_all_vague(const Transition& transition) const {
  return std::ranges::all_of(slots_.births_in(transition.record), [&](const Birth& birth) {
    return is_vague(transition.after, birth.row, recording_.layout().block);
  });
}

Placement NewLandmarkCheck::placement(const Transition& transition, const Birth& birth,
                                      const BirthModel& model, const Pose& pose) const {
  using enum BirthModel::Noise;
  Measurement measured = birth.reading->measured;
  if (model.noise == constant) measured.noise = model.variances.asDiagonal();
  if (model.noise == given)
    measured.noise =
        given_sensor_noise(recording_, transition.record, std::max(birth.reading->given_place, 0))
            .value_or(measured.noise);
  if (const auto& fitted = birth.reading->sighting.noise; model.noise == logged && fitted)
    measured.noise.topLeftCorner<2, 2>() = *fitted;
  Pose from = pose;
  if (model.of_position != nullptr)
    model.of_position->on_input(from, measured.value, recording_.log(), model.number);
  Placement placed = recording_.log().sensor->place(from, measured);
  if (model.of_covariance != nullptr && model.of_covariance->on_jacobians)
    model.of_covariance->on_jacobians(placed);
  return placed;
}

void NewLandmarkCheck::add_landmarks(const Transition& transition, const BirthModel& model,
                                     Gaussian& state) const {
  const Gaussian& theirs = transition.after;
  const int block = recording_.layout().block;
  const int old_size = state.size();
  const Gaussian old = std::exchange(state, theirs);
  const int kept = std::min(old_size, theirs.size());
  state.x.head(kept) = old.x.head(kept);
  state.P.topLeftCorner(kept, kept) = old.P.topLeftCorner(kept, kept);
  const BirthSlip none;
  const BirthSlip& slip = model.of_covariance != nullptr ? *model.of_covariance : none;
  for (const Birth& birth : slots_.births_in(transition.record)) {
    if (birth.reading == nullptr) continue;
    const Placement placed = placement(transition, birth, model, state.pose());
    state.x.segment(birth.row, block) = placed.value.head(block);
    Matrix3 own = placed.by_reading * placed.reading_noise * placed.by_reading.transpose();
    if (slip.has_pose_term)
      own += placed.by_pose * state.P.topLeftCorner<3, 3>() * placed.by_pose.transpose();
    Eigen::MatrixXd cross = placed.by_pose.topRows(block).lazyProduct(state.P.topRows<3>());
    const bool is_unknown = is_vague(theirs, birth.row, block);
    if (is_unknown || !slip.has_cross_covariance) cross.setZero();
    state.P.middleRows(birth.row, block) = cross;
    state.P.middleCols(birth.row, block) = cross.transpose();
    state.P.block(birth.row, birth.row, block, block) = own.topLeftCorner(block, block);
    if (is_unknown)
      state.P.block(birth.row, birth.row, block, block) = theirs.P.block(birth.row, birth.row, block, block);
  }
}

void NewLandmarkCheck::compare(const Transition& transition, const BirthModel& model,
                               Comparison& comparison) const {
  comparison.right = transition.before;
  add_landmarks(transition, model, comparison.right);
  Tolerance& tolerance = comparison.tolerance;
  tolerance.measure(transition.before, comparison.right);
  tolerance.change = tolerance.size;
  tolerance.relative = relative_tolerance / 10;  // the pose's share may be most of it
  tolerance.rounding = 10 * recording_.rounding();
  tolerance.mean.setConstant(comparison.right.size(),
                             1e-5 + tolerance.rounding * comparison.right.x.cwiseAbs().maxCoeff());
  comparison.compare_with(transition.after, recording_.layout());
  if (comparison.covariance.is_wrong() &&
      comparison.is_due_to_asymmetry(transition.before, transition.after, 10))
    comparison.covariance = {};
}

Score NewLandmarkCheck::score(const BirthModel& model, const std::vector<Transition>& sample,
                              Mismatch Comparison::*part) const {
  Score score;
  Comparison comparison;
  for (const Transition& transition : sample) {
    compare(transition, model, comparison);
    score.add(comparison.*part);
  }
  return score;
}

Score NewLandmarkCheck::positions() const { return score(theirs_, load(records_), &Comparison::mean); }

std::optional<BirthModel> NewLandmarkCheck::fit_noise(BirthModel model,
                                                      const std::vector<Transition>& sample) const {
  const int block = recording_.layout().block;
  const int size = recording_.log().reading_size;
  // A landmark's own block is linear in the variances.
  const auto own_blocks = [&](const Vector3& variances, bool are_theirs) {
    model.variances = variances;
    std::vector<double> entries;
    Comparison comparison;
    for (const Transition& transition : sample) {
      compare(transition, model, comparison);
      const Eigen::MatrixXd& P = are_theirs ? transition.after.P : comparison.right.P;
      for (const Birth& birth : slots_.births_in(transition.record)) {
        const double scale =
            1e-6 * transition.after.P.block(birth.row, birth.row, block, block).norm() + 1e-20;
        for (int i = 0; i < block * block; ++i)
          entries.push_back(P(birth.row + i / block, birth.row + i % block) / scale);
      }
    }
    return Eigen::VectorXd(Eigen::Map<Eigen::VectorXd>(entries.data(), std::ssize(entries)));
  };
  model.noise = BirthModel::Noise::constant;
  const Eigen::VectorXd without_noise = own_blocks(Vector3::Zero(), false);
  Eigen::MatrixXd A(without_noise.size(), size);
  for (int i = 0; i < size; ++i) A.col(i) = own_blocks(Vector3::Unit(i), false) - without_noise;
  const Eigen::VectorXd variances =
      fit_linear(A, own_blocks(Vector3::Zero(), true) - without_noise, block * block);
  model.variances.head(size) = variances;
  using enum BirthModel::Noise;
  for (const auto noise : {constant, given, stated, logged}) {
    model.noise = noise;
    const bool is_positive = noise != constant || variances.minCoeff() > 0 || model.of_covariance != nullptr;
    if (is_positive && score(model, sample, &Comparison::covariance).holds()) return model;
  }
  return std::nullopt;
}

void NewLandmarkCheck::explain_position(const std::vector<Transition>& sample) {
  Comparison comparison;
  for (const BirthSlip& slip : position_slips()) {
    BirthModel model = right_;
    model.of_position = &slip;
    if (slip.about.words.find('#') != std::string::npos) {
      model.number = fit_nonlinear(Eigen::VectorXd::Ones(1), sample.size(),
                                   [&](const Eigen::VectorXd& n, std::size_t k) {
                                     model.number = n[0];
                                     compare(sample[k], model, comparison);
                                     return Eigen::VectorXd(1e7 * (comparison.right.x - sample[k].after.x));
                                   })[0];
    }
    if (!score(model, sample, &Comparison::mean).holds()) continue;
    theirs_ = model;
    result_.slip = slip.about.with_numbers(Vector3::Constant(model.number));
    if (slip.about.is_allowed(recording_.log().allowances)) right_ = model;
    return;
  }
}

void NewLandmarkCheck::explain_covariance(const std::vector<Transition>& sample) {
  std::vector<const BirthSlip*> slips = {nullptr};
  for (const BirthSlip& slip : covariance_slips()) slips.push_back(&slip);
  for (const BirthSlip* slip : slips) {
    for (BirthModel model : {theirs_, right_}) {
      model.of_covariance = slip;
      const std::optional<BirthModel> fit = fit_noise(model, sample);
      if (!fit) continue;
      theirs_.of_covariance = slip;
      theirs_.noise = fit->noise;
      theirs_.variances = fit->variances;
      knows_noise_ = slip == nullptr || !slip->on_jacobians || slip->has_pose_term;
      if (knows_noise_) {
        right_.noise = fit->noise;
        right_.variances = fit->variances;
      }
      if (slip == nullptr) return;
      const BirthSlip& uncorrelated = covariance_slips().front();
      if (!slip->has_cross_covariance && uncorrelated.about.is_allowed(recording_.log().allowances))
        right_.of_covariance = &uncorrelated;
      if (slip->about.is_allowed(recording_.log().allowances))
        right_ = {fit->noise, fit->variances, right_.of_position, slip, right_.number};
      if (!result_.slip) result_.slip = slip->about;
      return;
    }
  }
}

void NewLandmarkCheck::judge() {
  result_.verdicts.assign(recording_.size(), Verdict::none);
  const LogData& log = recording_.log();
  Comparison comparison;
  for (const std::size_t record : records_) {
    Verdict& verdict = result_.verdicts[record];
    const std::vector<Transition> loaded = load({record});
    if (loaded.empty()) {
      if (can_place_from(recording_.transition(record).before)) verdict = Verdict::unexplained;
      result_.doubt = "no sighting of the log fits its step; record t, landmarks or z";
      continue;
    }
    compare(loaded[0], right_, comparison);
    verdict =
        comparison.mean.is_wrong() || comparison.covariance.is_wrong() ? Verdict::wrong : Verdict::right;
    if (verdict == Verdict::right || (result_.slip && (record > 0 || !comparison.mean.is_wrong()))) continue;
    const bool is_update = record > 0 && recording_.record(record).call() == traces::Call::updated;
    const char* const doubt =
        log.reading_size == 1 ? "a range or a bearing alone cannot place a landmark, and there are many "
                                "right ways to guess the rest"
        : is_update           ? "it is added within an update; call the recorder's \"added\" for it"
        : log.experiment.traits.has_scans && !recording_.has_own_readings(record)
            ? "this log has scans, and your detector may differ from Slamscope's; record z"
            : nullptr;
    if (record == 0 && comparison.mean.is_wrong() && !result_.slip) {
      verdict = Verdict::none;  // a map that the filter was given
      result_.doubt = "the landmarks are in the state from the start";
    } else if (doubt != nullptr) {
      verdict = Verdict::unexplained;
      result_.doubt = doubt;
    }
  }
}

void NewLandmarkCheck::blame_noise(const Vector3& meant, const Slip& slip) {
  right_.variances = meant;
  if (!result_.slip) result_.slip = slip;
  judge();
}

}  // namespace slamscope::checking::stages
