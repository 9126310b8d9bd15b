#include "core/checking/stages/step_matrices.h"

#include <Eigen/LU>

#include "core/checking/stages/given_values.h"

namespace slamscope::checking::stages {
namespace {

using Names = std::vector<Quantity>;
using Eigen::MatrixXd;

class StepWriter {
 public:
  StepWriter(const Analysis& analysis, std::size_t record)
      : analysis_(analysis), recording_(analysis.recording), log_(recording_.log()), record_(record) {}

  std::vector<Step> write() {
    recording_.load(record_, transition_);
    const traces::Call call = record_ == 0 ? traces::Call::start : recording_.record(record_).call();
    if (call == traces::Call::predicted) predict();
    if (call == traces::Call::updated) update();
    if (call == traces::Call::added || (record_ == 0 && analysis_.births.positions().holds())) add();
    return std::move(steps_);
  }

 private:
  [[nodiscard]] bool is_wrong(Stage stage) const {
    return analysis_.results[stage].verdicts[record_] == Verdict::wrong;
  }

  Step& open(Phase phase, std::string title, int row) {
    rows_ = rows_involved({{.row = row}}, recording_.layout().block);
    names_.clear();
    for (const int i : rows_) names_.push_back(analysis_.state_name(i));
    Step& step = steps_.emplace_back();
    step.phase = phase;
    step.title = std::move(title);
    step.kind = log_.kind;
    return step;
  }

  NamedMatrix& put(const char* symbol, const char* meaning, const MatrixXd& value, const Names& rows,
                   const Names& columns = {}) {
    return steps_.back().matrices.emplace_back(
        NamedMatrix{symbol, meaning, rows, columns,
                    value.topLeftCorner(std::ssize(rows), std::max<Eigen::Index>(1, std::ssize(columns)))});
  }

  /// A value that the user gave is marked only where its stage is wrong.
  template <typename Matrix>
  void beside(NamedMatrix& matrix, const std::optional<Matrix>& yours, Stage stage) const {
    if (!yours) return;
    matrix.yours = MatrixXd(*yours).topLeftCorner(matrix.value.rows(), matrix.value.cols());
    const Eigen::ArrayXXd tolerance =
        1e-4 * matrix.value.array().abs() + 1e-7 * matrix.value.cwiseAbs().maxCoeff() + 1e-12;
    if (is_wrong(stage)) matrix.wrong = !((matrix.yours - matrix.value).array().abs() <= tolerance);
  }

  void put_before() {
    put("x", "your state before", transition_.before.x(rows_), names_);
    put("P", "your covariance before", transition_.before.P(rows_, rows_), names_, names_);
  }

  void put_result(const char* symbol, const char* meaning, Stage stage, bool is_mean) {
    Transition transition;
    Comparison comparison;
    const Gaussian& theirs = transition_.after;
    if (!analysis_.compare(stage, record_, transition, comparison)) {
      const std::string own =
          is_mean ? "your state after; not checked" : "your covariance after; not checked";
      put(symbol, own.c_str(), is_mean ? MatrixXd(theirs.x(rows_)) : MatrixXd(theirs.P(rows_, rows_)), names_,
          is_mean ? Names() : names_);
      return;
    }
    // The worst entry is shown, even if it belongs to a landmark that this step does not read.
    std::vector<int> rows = rows_;
    Names names = names_;
    const Mismatch& worst = is_mean ? comparison.mean : comparison.covariance;
    for (const int row : {worst.row, worst.column}) {
      if (!is_wrong(stage) || !worst.is_wrong() || row < 0 || std::ranges::count(rows, row) > 0) continue;
      rows.push_back(row);
      names.push_back(analysis_.state_name(row));
    }
    NamedMatrix& matrix = is_mean ? put(symbol, meaning, comparison.right.x(rows), names)
                                  : put(symbol, meaning, comparison.right.P(rows, rows), names, names);
    matrix.yours = is_mean ? MatrixXd(theirs.x(rows)) : MatrixXd(theirs.P(rows, rows));
    matrix.wrong.setConstant(matrix.value.rows(), matrix.value.cols(), false);
    for (int i = 0; i < matrix.wrong.rows() && is_wrong(stage); ++i) {
      for (int j = 0; j < matrix.wrong.cols(); ++j)
        matrix.wrong(i, j) = (is_mean ? comparison.mean_ratio(transition.after, rows[i])
                                      : comparison.covariance_ratio(transition.after, rows[i], rows[j])) > 1;
    }
  }

  void note_faults(std::initializer_list<Stage> stages) {
    std::string& note = steps_.back().note;
    for (const Stage stage : stages) {
      if (!is_wrong(stage)) continue;
      const std::optional<Slip>& slip = analysis_.results[stage].slip;
      note += (note.empty() ? "" : " ") + (slip ? slip->words : std::string(info_of(stage).advice));
    }
  }

  void predict() {
    open(Phase::predict, "Your predict", -1);
    note_faults({Stage::predict_mean, Stage::predict_covariance});
    put_before();
    if (const std::optional<Control>& control = recording_.step(record_).control) {
      put("u", "control", control->value, log_.control_names);
      const auto propagation = [&](const CovarianceModel& model) {
        MatrixXd P = transition_.before.P.topLeftCorner<3, 3>();
        return analysis_.covariance.propagate(transition_, model, transition_.before.x[2], P);
      };
      const auto right = propagation(analysis_.covariance.right());
      std::optional<Matrix3> F = given_motion_jacobian(recording_, record_);
      std::optional<Matrix3> Q;
      if (analysis_.results[Stage::predict_covariance].slip && analysis_.covariance.knows_noise()) {
        const auto theirs = propagation(analysis_.covariance.theirs());
        F = F.value_or(theirs.F);
        Q = theirs.Q;
      }
      beside(put("F", "motion Jacobian", right.F, names_, names_), F, Stage::predict_covariance);
      beside(put("Q", "process noise", right.Q, names_, names_), Q, Stage::predict_covariance);
    }
    put_result("x⁺", "state after", Stage::predict_mean, true);
    put_result("P⁺", "covariance after", Stage::predict_covariance, false);
  }

  [[nodiscard]] MatrixXd jacobian_of(const Expected& expected) const {
    MatrixXd H(3, 6);
    H << expected.by_pose, expected.by_landmark;
    return H.topLeftCorner(log_.reading_size, std::ssize(rows_));
  }

  void put_sighting(const Match& match, const LinearMatch& right, const LinearMatch& theirs, bool is_alone) {
    const Names& readings = log_.reading_names;
    const UpdateModel& model = analysis_.update.theirs();
    std::optional<Vector3> innovation = given_innovation(recording_, record_, match.place);
    if (!innovation && model.innovation.slip != nullptr) innovation = theirs.innovation;
    std::optional<Expected> jacobian = given_jacobian(recording_, record_, match.place, match.row);
    if (!jacobian && model.gain.slip != nullptr && model.gain.slip->change) jacobian = theirs.expected;
    const MatrixXd H = jacobian_of(right.expected);
    put("z", "measured", match.reading->measured.value, readings);
    put("ẑ", "expected", right.expected.value, readings);
    beside(put("ν", "innovation", right.innovation, readings), innovation, Stage::innovation);
    beside(put("H", "measurement Jacobian", H, readings, names_),
           jacobian ? std::optional(jacobian_of(*jacobian)) : std::nullopt, Stage::gain);
    beside(put("R", "measurement noise", right.noise, readings, readings),
           theirs.noise != right.noise ? std::optional(theirs.noise) : std::nullopt, Stage::gain);
    if (!is_alone || model.only_row >= 0) return;
    const MatrixXd PHt = transition_.before.P(rows_, rows_) * H.transpose();
    const MatrixXd S = H * PHt + right.noise.topLeftCorner(H.rows(), H.rows());
    const std::optional<MatrixXd> K = given_gain(recording_, record_, match.place);
    put("S", "innovation covariance", S, readings, readings);
    beside(put("K", "Kalman gain", PHt * S.inverse(), names_, readings),
           K ? std::optional<MatrixXd>((*K)(rows_, Eigen::all)) : std::nullopt, Stage::gain);
  }

  void update() {
    const Matches& matches = analysis_.update.matches(record_);
    const auto lines_of = [&](const UpdateModel& model) {
      KalmanUpdate update(recording_);
      Gaussian state = transition_.before;
      return update.apply(transition_, matches, model, state) ? update.lines() : std::vector<LinearMatch>();
    };
    const bool has_matches = !matches.empty() && transition_.after.size() >= transition_.before.size();
    const std::vector<LinearMatch> right =
        has_matches ? lines_of(analysis_.update.right()) : std::vector<LinearMatch>();
    const std::vector<LinearMatch> theirs = has_matches ? lines_of(analysis_.update.theirs()) : right;
    const bool is_known = !right.empty() && !theirs.empty();
    for (std::size_t i = 0; i < (is_known ? matches.size() : 1); ++i) {
      Step& step = open(Phase::update, "Your update", is_known ? matches[i].row : -1);
      if (is_known) {
        step.landmark =
            matches[i].known != nullptr ? matches[i].known->id : analysis_.landmark_id(matches[i].row);
        step.title += " with landmark " + log_.log().names.of(step.landmark);
        if (matches.size() > 1)
          step.note =
              "x⁺ and P⁺ are after all " + std::to_string(matches.size()) + " sightings of this update.";
        put_sighting(matches[i], right[i], theirs[i], matches.size() == 1);
      }
      note_faults({Stage::innovation, Stage::gain});
      put_before();
      put_result("x⁺", "state after", is_wrong(Stage::new_landmark) ? Stage::new_landmark : Stage::innovation,
                 true);
      put_result("P⁺", "covariance after", Stage::gain, false);
    }
  }

  void add() {
    for (const Birth& birth : analysis_.slots.births_in(record_)) {
      const int id = analysis_.landmark_id(birth.row);
      const std::string title = "Your new landmark " + log_.log().names.of(id);
      open(Phase::augment, title, birth.row).landmark = id;
      note_faults({Stage::new_landmark});
      if (birth.reading != nullptr) {
        const Placement placed = analysis_.births.placement(transition_, birth, analysis_.births.right(),
                                                            transition_.before.pose());
        const Names pose(names_.begin(), names_.begin() + 3);
        const Names own(names_.begin() + 3, names_.end());
        steps_.back().actual = placed.value;
        put("z", "measured", birth.reading->measured.value, log_.reading_names);
        put("Gp", "landmark by pose", placed.by_pose, own, pose);
        put("Gz", "landmark by reading", placed.by_reading, own, log_.reading_names);
        put("R", "measurement noise", placed.reading_noise, log_.reading_names, log_.reading_names);
      }
      put_result("x⁺", "state after", Stage::new_landmark, true);
      put_result("P⁺", "covariance after", Stage::new_landmark, false);
    }
  }

  const Analysis& analysis_;
  const Recording& recording_;
  const LogData& log_;
  std::size_t record_;
  Transition transition_;
  std::vector<int> rows_;  ///< of the open step: the pose, and one landmark
  Names names_;
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> steps_of(const Analysis& analysis, std::size_t record) {
  return StepWriter(analysis, record).write();
}

}  // namespace slamscope::checking::stages
