#include "tests/app/teaching/lesson_claims.h"

#include <QRegularExpression>
#include <cmath>
#include <stdexcept>

#include <gtest/gtest.h>

#include "app/session/session.h"
#include "core/math/ellipse.h"
#include "core/metrics/monte_carlo.h"
#include "core/run/replay.h"
#include "core/smoothing/smoother.h"

namespace slamscope::test {
namespace {

/// Half the length of the 3σ ellipse.
double reach_of(const Matrix3& covariance) {
  return covariance_ellipse(covariance.topLeftCorner<2, 2>()).major;
}

/// `ids` are the landmarks that the comment names after the figure.
std::optional<double> figure_of_frame(const Session& session, const QString& name,
                                      const std::vector<int>& ids) {
  const std::size_t frame = session.frame();
  const auto snapshot = Replay(session.run()).snapshot(frame, {.selected = ids.empty() ? no_id : ids[0]});
  const Belief& belief = snapshot->belief;
  const auto landmark = [&] {
    if (belief.find(ids.at(0)) == nullptr) throw std::runtime_error("the landmark is not on the map");
    return *belief.find(ids[0]);
  };
  for (const LandmarkError& error : landmark_errors(*session.run(), belief)) {
    if (name == "error" && ids == std::vector{error.id}) return error.distance;
  }
  if (name == "error" && ids.empty())
    return (belief.pose - session.run()->log().frames[frame].truth.value()).head<2>().norm();
  if (name == "reach") return reach_of(ids.empty() ? belief.covariance : landmark().covariance);
  if (name == "sigma_heading") return std::sqrt(belief.covariance(2, 2));
  if (name == "sightings") return landmark().sightings;
  if (name == "correlation") return snapshot->correlation.at(ids.at(1));
  if (name == "seen") return snapshot->sightings.at(0).decision.landmark;
  return std::nullopt;
}

double claimed_figure(const Session& session, const QString& comment) {
  const QStringList words = comment.section("±", 0, 0).split(' ', Qt::SkipEmptyParts);
  for (const Metric& metric : metrics()) {
    if (words[0] != metric.key) continue;
    if (words.value(1) != "over") return metric.of(session.result().summary).value();
    return run_study(*session.source(), session.changes(), {.trials = words.at(2).toInt()})
        .statistic(metric)
        .value()
        .mean;
  }
  if (words[0] == "smoothed_rmse") return smooth(*session.run()).summary.position_rmse.value();
  if (words[0] == "smoothed_gap") return smooth(*session.run()).gap_rmse;
  std::vector<int> ids;
  for (const QString& word : words.mid(1)) ids.push_back(word.toInt());
  return figure_of_frame(session, words[0], ids).value();
}

}  // namespace

void check_claim(const Session& session, const QString& text, const QString& comment) {
  SCOPED_TRACE(("**" + text + "**<!-- " + comment + " -->").toStdString());
  if (comment == "verdict") {
    EXPECT_EQ(describe(session.result().diagnosis.verdict), text.toStdString());
    return;
  }
  const auto number = QRegularExpression("^(\\d+\\.?(\\d*)) ?(m|cm|mm|°|)$").match(text);
  ASSERT_TRUE(number.hasMatch());
  const QString unit = number.captured(3);
  const double per_unit = unit == "°" ? degrees(1) : unit == "cm" ? 100 : unit == "mm" ? 1000 : 1;
  const double claimed = number.captured(1).toDouble();
  const double rounding = 0.5 * std::pow(10.0, -static_cast<double>(number.captured(2).size()));
  const double share = comment.section("±", 1).remove('%').toDouble() / 100;
  EXPECT_NEAR(claimed_figure(session, comment) * per_unit, claimed, std::max(rounding, share * claimed));
}

}  // namespace slamscope::test
