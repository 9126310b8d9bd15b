// Filters that share no code with the replica, with habits and slips that students have.
#include <functional>

#include <Eigen/LU>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/path/path_check.h"
#include "core/checking/path/search/audit.h"
#include "tests/core/checking/checking_exercise.h"

namespace slamscope::checking {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using Jacobian = Eigen::Matrix<double, 2, 3>;

/// Localizes by the book, but for what a test changes.
struct Homework {
  Experiment given = set_exercise({{"filter.task", "localization"},
                                   {"sensor.offset", "0"},
                                   {"start.sigma_xy", "0.1"},
                                   {"start.sigma_theta", "0.1"}});
  Point motion{0.3, 0.05};
  Point sensor{0.2, 0.03};
  double gate = 1e99;
  std::function<Matrix3(const Matrix3& F, const Matrix3& P)> spread = [](const Matrix3& F, const Matrix3& P) {
    return Matrix3(F * P * F.transpose());
  };
  std::function<double(const Point& delta)> angle_of = [](const Point& delta) {
    return std::atan2(delta.y(), delta.x());
  };
  std::function<void(Point& innovation, Jacobian& H)> tamper = [](Point&, Jacobian&) {};
  std::function<void(Pose& x)> after_each_frame = [](Pose&) {};

  void update(const Sighting& sighting, Pose& x, Matrix3& P) const {
    const auto& map = given.log->landmarks;
    const auto seen =
        std::find_if(map.begin(), map.end(), [&](const auto& l) { return l.id == sighting.id; });
    const Point delta = seen->value.head<2>() - x.head<2>();
    const double r = delta.norm();
    Point y(sighting.value[0] - r, wrap(sighting.value[1] - angle_of(delta) + x.z()));
    Jacobian H;
    H << -delta.x() / r, -delta.y() / r, 0, delta.y() / (r * r), -delta.x() / (r * r), -1;
    tamper(y, H);
    const Matrix2 inverse = (H * P * H.transpose() + Matrix2(sensor.cwiseAbs2().asDiagonal())).inverse();
    if (y.dot(inverse * y) > gate) return;
    const Eigen::Matrix<double, 3, 2> K = P * H.transpose() * inverse;
    x += K * y;
    P = (Matrix3::Identity() - K * H) * P;
  }

  [[nodiscard]] EstimateTable hand_in(bool with_covariance = false) const {
    Pose x = Pose::Zero();
    Matrix3 P = 0.01 * Matrix3::Identity();
    std::vector<Pose> poses;
    std::vector<EstimateExtras> extras;
    for (const Frame& frame : given.log->frames) {
      if (const auto& u = frame.control) {
        Eigen::Matrix<double, 3, 2> G;
        G << std::cos(x.z()), 0, std::sin(x.z()), 0, 0, 1;
        G *= u->duration;
        const Vector3 step = G * u->value.head<2>();
        Matrix3 F = Matrix3::Identity();
        F.topRightCorner<2, 1>() << -step.y(), step.x();
        x += step;
        P = spread(F, P) + G * motion.cwiseAbs2().asDiagonal() * G.transpose();
      }
      for (const Sighting& sighting : frame.sightings) update(sighting, x, P);
      after_each_frame(x);
      poses.push_back(x);
      extras.push_back({P, Matrix3::Zero(), {}});
    }
    EstimateTable table = saved_as(given, poses, 1e-8);
    if (with_covariance) table.extras = extras;
    return table;
  }

  [[nodiscard]] CheckReport check(bool with_covariance = false) const {
    return check_filter(given, hand_in(with_covariance));
  }

  [[nodiscard]] Stage audit() const {
    const EstimateTable table = hand_in(true);
    const PathProblem problem(given, table, {});
    ReplayScorer scorer(problem, all_rows, {});
    return audit_stages(scorer, {problem.given, {}, false, problem.given, {}}, 1e7).place;
  }
};

void clip_innovation(Point& y, Jacobian& /*H*/) { y = y.cwiseMin(0.01).cwiseMax(-0.01); }

TEST(CheckingStrangers, AGateIsNotBlamed) {
  Homework work;
  work.sensor = {0.08, 0.015};
  work.gate = -2 * std::log(0.05);
  const CheckReport report = work.check(true);
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingStrangers, EqualSigmasAreNoMisreading) {
  Homework work;
  auto log = std::make_shared<Log>(*work.given.log);
  for (const char* name :
       {"motion.sigma_v", "motion.sigma_omega", "sensor.sigma_range", "sensor.sigma_bearing"}) {
    work.given.parameters.set(name, std::string_view(name).starts_with("motion") ? "0.3" : "0.09");
    log->suggestions[name] = work.given.parameters.text(name);
  }
  work.given.log = log;
  work.motion = work.sensor = {1, 1};  // as σ for σ² in R would make them
  const CheckReport report = work.check();
  EXPECT_EQ(report.ruling, Ruling::correct) << report.explanation;
}

TEST(CheckingStrangers, SinglePrecisionIsNotBlamed) {
  Homework work;
  work.after_each_frame = [](Pose& x) {
    x = (x.array() + 100).cast<float>().cast<double>() - 100;
  };  // 100 m from the origin
  const CheckReport report = work.check();
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingStrangers, NamesAtanInPlaceOfAtan2) {
  Homework work;
  work.angle_of = [](const Point& delta) { return std::atan(delta.y() / delta.x()); };
  const CheckReport report = work.check();
  EXPECT_THAT(report.mistakes, ElementsAre("expected_reading")) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("Use atan2"));
}

TEST(CheckingStrangers, NamesSlipsInTheMatrixAlgebra) {
  Homework work;
  work.spread = [](const Matrix3& F, const Matrix3& P) { return Matrix3(F * P * F); };
  EXPECT_THAT(work.check().explanation,
              HasSubstr("matrix_algebra: Predict has F P F, without the transpose"));
  work.spread = [](const Matrix3& F, const Matrix3& P) {
    return Matrix3(F.cwiseProduct(P).cwiseProduct(F.transpose()));
  };
  EXPECT_THAT(work.check().explanation,
              HasSubstr("matrix_algebra: Predict multiplies F, P and Fᵀ element by element"));
}

TEST(CheckingStrangers, TheCovariancePlacesAFaultOfAnyShape) {
  EXPECT_EQ(Homework().audit(), Stage::none);
  Homework spread;
  spread.spread = [](const Matrix3& F, const Matrix3& P) {
    return Matrix3((F * P * F.transpose()).array() + 1e-3);
  };
  EXPECT_EQ(spread.audit(), Stage::predict_covariance);
  Homework innovation;
  innovation.tamper = clip_innovation;
  EXPECT_EQ(innovation.audit(), Stage::innovation);
  Homework gain;
  gain.tamper = [](Point&, Jacobian& H) { H.leftCols<2>() = Matrix2(H.leftCols<2>() * rotation(0.5)); };
  EXPECT_EQ(gain.audit(), Stage::gain);
}

TEST(CheckingStrangers, APlaceThatOnlyTheCovarianceGivesIsNotCalledAMistake) {
  Homework work;
  work.tamper = clip_innovation;
  const CheckReport report = work.check(true);
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_EQ(report.place, "");
  EXPECT_THAT(report.guesses, Contains("innovation"));
  EXPECT_THAT(report.explanation, HasSubstr("Your covariance columns are right at every step"));
  EXPECT_EQ(report.first_divergent_frame, std::nullopt);
}

TEST(CheckingStrangers, TheCovarianceGivesTheFirstSigmasThatAMapHides) {
  const Experiment given = set_exercise();
  const Experiment theirs = changed_to(given, {{"start.sigma_xy", "0.3"}, {"sensor.sigma_range", "0.27"}});
  EstimateTable table = saved_as(given, own_path(theirs));
  const auto run = compute_run(theirs);
  for (const FrameRecord& record : run->frames)
    table.extras.push_back({record.covariance, Matrix3::Zero(), {}});
  const CheckReport report = check_filter(given, table);
  EXPECT_THAT(report.choices, Contains(HasSubstr("starts with σ (0.3 m, 0.3 m,")));
  EXPECT_THAT(report.explanation, testing::Not(HasSubstr("are not those of the filter")));
}

}  // namespace
}  // namespace slamscope::checking
