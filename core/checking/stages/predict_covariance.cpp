#include "core/checking/stages/predict_covariance.h"

#include "core/checking/stages/given_values.h"
#include "core/checking/stages/robust_fit.h"
#include "core/checking/typos.h"
#include "core/math/pose.h"

namespace slamscope::checking::stages {

struct CovarianceSlip {
  enum class Product { right, pose_block_only, untransposed, by_elements, inflated };

  Slip about;
  std::function<void(MotionStep&, const Recording&, std::size_t record)> change = nullptr;
  Product product = Product::right;
};

namespace {

using Product = CovarianceSlip::Product;

void turn_noise(MotionStep& step, double angle) {
  step.G = turned_by(angle) * step.G;
  step.plain_G = turned_by(angle) * step.plain_G;
  step.heading += angle;
}

void take_f_after_move(MotionStep& step) {
  step.F.topRightCorner<2, 1>() = rotation(step.change.z()) * Point(step.F.topRightCorner<2, 1>());
}

std::vector<CovarianceSlip> list_covariance_slips() {
  const auto of_step = [](Slip about, auto change) {
    return CovarianceSlip{std::move(about),
                          [change](MotionStep& step, const Recording&, std::size_t) { change(step); }};
  };
  const auto seconds = [](const MotionStep& step) { return step.control.share * step.control.duration; };
  std::vector<CovarianceSlip> slips = {
      {Slip::of(Bug::no_cross_covariance_predict), nullptr, Product::pose_block_only},
      of_step(Slip::of(Bug::jacobian_after_move, AfterMoveForm::only_f), take_f_after_move),
      of_step(Slip::of(Bug::jacobian_after_move),
              [](MotionStep& s) {
                take_f_after_move(s);
                turn_noise(s, s.change.z());
              }),
      of_step({std::string(name_of(Bug::jacobian_after_move)),
               "The noise's Jacobian G is taken at the pose after the move."},
              [](MotionStep& s) { turn_noise(s, s.change.z()); }),
      of_step(Slip::of(Bug::noise_without_dt),
              [=](MotionStep& s) {
                s.G /= seconds(s);
                s.plain_G /= seconds(s);
              }),
      of_step({"", "The noise's Jacobian G does not turn with the robot."},
              [](MotionStep& s) { turn_noise(s, -s.heading); }),
      of_step({"", "Predict has Fᵀ P F, with the transpose on the wrong side."},
              [](MotionStep& s) { s.F.transposeInPlace(); }),
      {Slip::of(Bug::matrix_algebra, AlgebraForm::untransposed_f), nullptr, Product::untransposed},
      {Slip::of(Bug::matrix_algebra, AlgebraForm::f_by_elements), nullptr, Product::by_elements},
      {{"", "F P Fᵀ is multiplied by #."}, nullptr, Product::inflated}};
  for (int form = 1; form <= motion_typo_count(); ++form) {
    slips.push_back(
        {Slip::of(Bug::motion_jacobian, form), [=](MotionStep& s, const Recording& recording, std::size_t) {
           const Point shift = -perpendicular(s.F.topRightCorner<2, 1>());
           const Point ahead = direction(s.heading);
           s.F.topRightCorner<2, 1>() =
               mistyped_motion_column(form, shift, std::copysign(shift.norm(), shift.dot(ahead)) * ahead,
                                      recording.log().has_rates ? seconds(s) : 1);
         }});
  }
  slips.push_back(
      {{std::string(name_of(Bug::motion_jacobian)), "The F that you record is wrong, and the rest is right."},
       [](MotionStep& s, const Recording& recording, std::size_t record) {
         s.F = given_motion_jacobian(recording, record).value_or(s.F);
       }});
  return slips;
}

Product product_of(const CovarianceModel& model) {
  return model.slip != nullptr ? model.slip->product : Product::right;
}

/// F P Fᵀ, where F is the identity outside the pose's block.
template <typename Matrix>
void apply_jacobian(const Matrix3& F, Product product, Matrix& P) {
  const Eigen::Index map = P.rows() - 3;
  if (product == Product::by_elements) {
    P = Matrix(P.diagonal().asDiagonal());
    return;
  }
  const Matrix3 right = product == Product::untransposed ? F : Matrix3(F.transpose());
  P.template topLeftCorner<3, 3>() = Matrix3(F * P.template topLeftCorner<3, 3>() * right);
  for (Eigen::Index i = 3; i < 3 + map && product != Product::pose_block_only; ++i) {
    P.template block<3, 1>(0, i) = Vector3(F * P.template block<3, 1>(0, i));
    P.template block<1, 3>(i, 0) = Eigen::RowVector3d(P.template block<1, 3>(i, 0) * right);
  }
}

/// The pose and the first landmarks: all that a fit needs, however large the map.
void keep_corner(Gaussian& state, int block) {
  const int size = std::min(state.size(), 3 + 12 * block);
  state.x.conservativeResize(size);
  state.P.conservativeResize(size, size);
}

}  // namespace

PredictCovariance::PredictCovariance(const Recording& recording, const PredictMean& mean)
    : recording_(recording), mean_(mean), forms_(noise_forms(recording)) {
  const std::vector<std::size_t> predicts = recording.records_of(traces::Call::predicted);
  std::vector<std::size_t> moving = mean.result().records(Verdict::right);
  if (moving.size() < predicts.size() / 20 || mean.result().count(Verdict::wrong) > 0) moving = predicts;
  std::vector<Transition> sample = load(sample_of(moving, 60));
  const Fit fit = fit_form(nullptr, sample, false);
  right_ = theirs_ = fit.model;
  knows_noise_ = fit.score.holds();
  judge();
  std::vector<std::size_t> wrong = result_.records(Verdict::wrong);
  if (wrong.empty()) wrong = result_.records(Verdict::unexplained);
  if (!wrong.empty()) {
    sample = sample_of(sample, 20);
    for (Transition& transition : load(sample_of(wrong, 12))) sample.push_back(std::move(transition));
    explain(sample);
    judge();
  }
  if (!knows_noise_) return;
  double largest_share = 0;  // of P that the noise makes up
  for (const Transition& transition : sample) {
    Eigen::MatrixXd P = transition.before.P;
    const double noise = propagate(transition, right_, transition.before.x[2], P).Q.norm();
    largest_share = std::fmax(largest_share, noise / P.topLeftCorner<3, 3>().norm());
  }
  if (largest_share > 100 * recording.rounding()) {
    result_.choices.push_back(describe(recording.log(), right_.form, right_.variances));
  } else if (!recording.log().allowances.allows(Bug::no_process_noise, 1)) {
    right_.form = {NoiseForm::Kind::logged};
    right_.variances.resize(0);
    knows_noise_ = false;
    const auto is_frozen = [](const Transition& t) { return t.before.P == t.after.P; };
    result_.slip = std::ranges::all_of(sample, is_frozen) ? Slip{"", "Predict does not change P."}
                                                          : Slip::of(Bug::no_process_noise);
    judge();
  }
}

bool PredictCovariance::can_test(const Transition& transition) const {
  constexpr double largest_variance = 1e18;
  return mean_.can_test(transition) && (transition.before.P.array().abs() < largest_variance).all() &&
         mean_.result().verdicts[transition.record] != Verdict::unexplained;
}

std::vector<Transition> PredictCovariance::load(const std::vector<std::size_t>& records) const {
  std::vector<Transition> sample;
  for (const std::size_t record : records) {
    Transition transition = recording_.transition(record);
    if (!can_test(transition) || !transition.after.is_finite()) continue;
    keep_corner(transition.before, recording_.layout().block);
    keep_corner(transition.after, recording_.layout().block);
    sample.push_back(std::move(transition));
  }
  return sample;
}

MotionStep PredictCovariance::jacobians(const Transition& transition, const CovarianceModel& model,
                                        double heading) const {
  MotionStep step = model.mean.step(recording_, transition.record, heading);
  if (model.follows_own_step) {
    const Point taken = (transition.after.pose() - transition.before.pose()).head<2>();
    step.F.topRightCorner<2, 1>() = perpendicular(rotation(heading - transition.before.x[2]) * taken);
  }
  if (model.slip != nullptr && model.slip->change) model.slip->change(step, recording_, transition.record);
  return step;
}

PredictCovariance::Propagation PredictCovariance::propagate(const Transition& transition,
                                                            const CovarianceModel& model, double heading,
                                                            Eigen::MatrixXd& P) const {
  const MotionStep step = jacobians(transition, model, heading);
  const std::vector<Matrix3> terms = noise_terms(recording_, transition.record, step, model.form);
  Matrix3 Q = terms[0];
  for (int i = 0; i < model.variances.size(); ++i) Q += model.variances[i] * terms[i + 1];
  apply_jacobian(step.F, product_of(model), P);
  if (product_of(model) == Product::inflated) P *= 1 + model.inflation;
  P.topLeftCorner<3, 3>() += Q;
  return {step.F, Q};
}

void PredictCovariance::compare(const Transition& transition, const CovarianceModel& model,
                                Comparison& comparison) const {
  mean_.compare(transition, mean_.right(), comparison);
  comparison.right.P = transition.before.P;
  propagate(transition, model, transition.before.x[2], comparison.right.P);
  comparison.compare_with(transition.after, recording_.layout());
}

PredictCovariance::Fit PredictCovariance::fit_variances(CovarianceModel model,
                                                        const std::vector<Transition>& sample) const {
  constexpr int entries = 6;  // of the pose's block
  const bool inflates = product_of(model) == Product::inflated;
  Eigen::MatrixXd A;
  Eigen::VectorXd b(entries * sample.size());
  Tolerance tolerance;
  tolerance.rounding = recording_.rounding();
  Eigen::Index row = 0;
  for (const Transition& transition : sample) {
    const MotionStep step = jacobians(transition, model, transition.before.x[2]);
    std::vector<Matrix3> terms = noise_terms(recording_, transition.record, step, model.form);
    Matrix3 carried = transition.before.P.topLeftCorner<3, 3>();
    apply_jacobian(step.F, product_of(model), carried);
    if (inflates) terms.push_back(carried);
    const Matrix3 added = transition.after.P.topLeftCorner<3, 3>() - carried - terms[0];
    if (row == 0) A.resize(b.size(), std::ssize(terms) - 1);
    tolerance.measure(transition.before, transition.after);
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j <= i; ++j, ++row) {
        const double weight = 0.5 / tolerance.of(i, j);
        b[row] = weight * (added(i, j) + added(j, i));
        for (int k = 0; k < A.cols(); ++k) A(row, k) = weight * (terms[k + 1](i, j) + terms[k + 1](j, i));
      }
    }
  }
  const Eigen::VectorXd solution = A.cols() > 0 ? fit_linear(A, b, entries) : Eigen::VectorXd();
  model.variances = solution.head(solution.size() - (inflates && A.cols() > 0 ? 1 : 0));
  if (inflates && A.cols() > 0) model.inflation = solution[solution.size() - 1];
  Fit fit{model, {}};
  if (sample.empty() || !is_sound(model.form, model.variances)) return fit;
  Comparison comparison;
  for (const Transition& transition : sample) {
    compare(transition, model, comparison);
    const bool is_excused = comparison.covariance.is_wrong() &&
                            comparison.is_due_to_asymmetry(transition.before, transition.after, 1);
    if (!is_excused) fit.score.add(comparison.covariance);
  }
  return fit;
}

PredictCovariance::Fit PredictCovariance::fit_form(const CovarianceSlip* slip,
                                                   const std::vector<Transition>& sample,
                                                   bool simple_only) const {
  const bool moves_wrongly = mean_.result().count(Verdict::wrong) > 0;
  Fit best{{mean_.right(), false, {NoiseForm::Kind::logged}}, {}};
  for (const NoiseForm& form : forms_) {
    if (simple_only && !form.is_simple() && form.kind != NoiseForm::Kind::logged) continue;
    // A Q that the program computed is what is being checked.
    if (form.kind == NoiseForm::Kind::given_pose && std::ranges::any_of(sample, [&](const Transition& t) {
          return given_pose_noise(recording_, t.record) != given_pose_noise(recording_, sample[0].record);
        }))
      continue;
    for (const MeanModel& mean : mean_.plausible()) {
      for (int own = 0; own < (moves_wrongly ? 2 : 1); ++own) {
        Fit fit = fit_variances({mean, own == 1, form, {}, slip}, sample);
        if (fit.score.holds()) return fit;
        if (fit.score.misfit() < best.score.misfit() - 0.1) best = std::move(fit);
      }
    }
  }
  return best;
}

void PredictCovariance::explain(const std::vector<Transition>& sample) {
  static const std::vector<CovarianceSlip> slips = list_covariance_slips();
  const std::vector<Transition> few = sample_of(sample, 10);
  for (const bool simple_only : {true, false}) {
    if (const Fit fit = fit_form(nullptr, sample, simple_only); fit.score.holds()) {
      right_ = theirs_ = fit.model;
      knows_noise_ = true;
      return;
    }
    for (const CovarianceSlip& slip : slips) {
      if (simple_only && !fit_form(&slip, few, true).score.holds()) continue;
      if (!simple_only && mean_.plausible().size() > 1) break;  // too many ways to fit by chance
      const Fit fit = fit_form(&slip, sample, simple_only);
      if (!fit.score.holds()) continue;
      right_ = theirs_ = fit.model;
      knows_noise_ = true;
      result_.slip = slip.about.with_numbers(Vector3::Constant(1 + fit.model.inflation));
      if (!slip.about.is_allowed(recording_.log().allowances)) right_.slip = nullptr;
      return;
    }
  }
  const Fit nearest = fit_form(nullptr, sample, true);
  knows_noise_ = false;
  right_ = theirs_ = nearest.model;
}

void PredictCovariance::judge() {
  result_.verdicts.assign(recording_.size(), Verdict::none);
  result_.doubt =
      "F P Fᵀ is right and the noise that you record is added, but that noise follows no known model";
  const CovarianceModel as_given{right_.mean, right_.follows_own_step, {NoiseForm::Kind::given_pose}};
  Transition transition;
  Comparison comparison;
  for (const std::size_t record : recording_.records_of(traces::Call::predicted)) {
    recording_.load(record, transition);
    if (!can_test(transition)) continue;
    compare(transition, right_, comparison);
    Verdict& verdict = result_.verdicts[record] = Verdict::right;
    if (!comparison.covariance.is_wrong()) continue;
    verdict = comparison.is_due_to_asymmetry(transition.before, transition.after, 1) ? Verdict::none
                                                                                     : Verdict::wrong;
    if (verdict == Verdict::none || result_.slip || !given_pose_noise(recording_, record)) continue;
    compare(transition, as_given, comparison);
    if (!comparison.covariance.is_wrong()) verdict = Verdict::unexplained;
  }
}

void PredictCovariance::blame_noise(const Eigen::VectorXd& meant, const Slip& slip) {
  right_.variances = meant;
  if (!result_.slip) result_.slip = slip;
  judge();
}

}  // namespace slamscope::checking::stages
