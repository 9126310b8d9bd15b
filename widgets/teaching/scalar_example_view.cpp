#include "widgets/teaching/scalar_example_view.h"

#include <QGridLayout>
#include <QLabel>
#include <QTableWidget>
#include <algorithm>
#include <cmath>
#include <functional>

#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/equations.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/teaching/slider_stack.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

namespace lin = linearization;

QString worked_number(double value) { return QString::number(value, 'f', 4).replace('-', "−"); }

std::vector<QStringList> cycle_rows(const lin::ScalarEkf& ekf, const lin::ScalarUkf& ukf,
                                    const lin::ScalarSampled& sampled, double measurement) {
  std::vector<QStringList> rows{{"x′ = f(x)"},      {"P′ = F P F + Q"}, {"ẑ = h(x′)"},
                                {"S = H P′ H + R"}, {"C = P′ H"},       {"K = C / S"},
                                {"ν = z − ẑ"},      {"x⁺ = x′ + K ν"},  {"P⁺ = P′ − K S K"}};
  for (const lin::ScalarCycle* cycle : std::initializer_list<const lin::ScalarCycle*>{&ekf, &ukf, &sampled}) {
    auto row = rows.begin();
    for (const double value :
         {cycle->predicted.mean, cycle->predicted.variance, cycle->expected.mean, cycle->expected.variance,
          cycle->cross_covariance, cycle->gain, measurement - cycle->expected.mean, cycle->updated.mean,
          cycle->updated.variance}) {
      // Sampling is good to about two decimals.
      *row++ << (cycle == &sampled ? QString::number(value, 'f', 2).replace('-', "−") : worked_number(value));
    }
  }
  rows.insert(rows.begin() + 2, {"H = 2x′", worked_number(ekf.sensor_slope), "", ""});
  rows.insert(rows.begin(), {"F = −0.1 − sin x", worked_number(ekf.motion_slope), "", ""});
  return rows;
}

std::vector<QStringList> sigma_point_rows(const lin::ScalarUkf& ukf) {
  std::vector<QStringList> rows{{"centre"}, {"above"}, {"below"}};
  for (const int i : {0, 1, 2}) {
    for (const double value :
         {i == 0 ? ukf.weights.centre_mean : ukf.weights.outer,
          i == 0 ? ukf.weights.centre_covariance : ukf.weights.outer, ukf.motion_points[i].x(),
          ukf.motion_points[i].y(), ukf.sensor_points[i].x(), ukf.sensor_points[i].y()}) {
      rows[i] << worked_number(value);
    }
  }
  return rows;
}

std::vector<Point> graph_around(const lin::Moments& span, double sigmas,
                                const std::function<double(double)>& function) {
  constexpr int half = 60;
  std::vector<Point> points;
  for (int i = -half; i <= half; ++i) {
    const double x = span.mean + sigmas * std::sqrt(span.variance) * i / half;
    points.emplace_back(x, function(x));
  }
  return points;
}

std::vector<PlotCurve> function_curves(const QString& name, double (*function)(double),
                                       const lin::Moments& input, double slope,
                                       const lin::ScalarSigmaPoints& points) {
  const auto tangent = [&](double x) { return function(input.mean) + slope * (x - input.mean); };
  return {{name, theme().text, PlotCurve::Look::line, graph_around(input, 3, function)},
          {"EKF tangent", theme().estimate, PlotCurve::Look::line, graph_around(input, 2, tangent)},
          {"UKF points", theme().accent, PlotCurve::Look::marks, {points.begin(), points.end()}}};
}

std::vector<PlotCurve> density_curves(std::vector<Point> histogram, const lin::Moments& ekf,
                                      const lin::Moments& ukf) {
  const auto bell = [](const lin::Moments& of) {
    return graph_around(of, 3.5, [&](double x) { return of.density(x); });
  };
  histogram.front().y() = histogram.back().y() = 0;  // closes the area along the axis
  return {{"samples", theme().muted, PlotCurve::Look::area, histogram},
          {"EKF", theme().estimate, PlotCurve::Look::line, bell(ekf)},
          {"UKF", theme().accent, PlotCurve::Look::dashed, bell(ukf)}};
}

}  // namespace

ScalarExampleView::ScalarExampleView(QWidget* parent)
    : QWidget(parent),
      motion_(new CurvePlot),
      predicted_(new CurvePlot),
      sensor_(new CurvePlot),
      updated_(new CurvePlot),
      figures_(make_figure_table({"", "EKF", "UKF", "Samples"})),
      points_(make_figure_table({"Sigma point", "mean weight", "variance weight", "χ from x, P", "f(χ)",
                                 "χ′ from x′, P′", "h(χ′)"})) {
  figures_->setObjectName("scalar_figures");
  motion_->set_labels("x", "f(x)");
  predicted_->set_labels("x′ after predict", "density");
  sensor_->set_labels("x′", "h(x′)");
  updated_->set_labels("x⁺ after update", "density");
  auto* sliders = new SliderStack;
  sliders->add("mean", "Mean x", {}, {-4, 4}, problem_.prior.mean);
  sliders->add("variance", "Variance P", {}, {0.01, 4}, problem_.prior.variance);
  sliders->add("process_variance", "Q", {}, {0.01, 4}, problem_.process_variance);
  sliders->add("sensor_variance", "R", {}, {0.05, 4}, problem_.sensor_variance);
  sliders->add("measurement", "Reading z", {}, {-1, 8}, problem_.measurement);
  sliders->add_unscented(unscented_);

  auto* side = new QWidget;
  auto* column = new QVBoxLayout(side);
  column->addWidget(new QLabel(typeset("x′ = −0.1x + cos x + w  and  z = x′^2 + v")));
  for (QWidget* part : std::initializer_list<QWidget*>{sliders, figures_}) column->addWidget(part);
  column->addWidget(
      make_hint("The formulas are the EKF's; the UKF takes weighted sums over its sigma points. The "
                "samples' x⁺ and P⁺ are the true posterior's."));
  column->addStretch();
  auto* layout = new QGridLayout(this);
  layout->addWidget(make_side_column(side), 0, 0, 3, 1);
  layout->addWidget(motion_, 0, 1);
  layout->addWidget(predicted_, 0, 2);
  layout->addWidget(sensor_, 1, 1);
  layout->addWidget(updated_, 1, 2);
  layout->addWidget(points_, 2, 1, 1, 2);
  for (const int i : {0, 1, 2}) layout->setColumnStretch(i, 1);

  connect(sliders, &SliderStack::changed, this, &ScalarExampleView::refresh);
  follow_theme(this, [this] { refresh(); });
}

void ScalarExampleView::refresh() {
  const lin::ScalarEkf ekf = lin::scalar_ekf(problem_);
  const lin::ScalarUkf ukf = lin::scalar_ukf(problem_, unscented_);
  const lin::ScalarSampled sampled = lin::scalar_sampled(problem_, 100000);
  fill_figure_table(*figures_, cycle_rows(ekf, ukf, sampled, problem_.measurement));
  fill_figure_table(*points_, sigma_point_rows(ukf));
  motion_->set_curves(
      function_curves("f", lin::scalar_motion, problem_.prior, ekf.motion_slope, ukf.motion_points));
  sensor_->set_curves(
      function_curves("h", lin::scalar_sensor, ekf.predicted, ekf.sensor_slope, ukf.sensor_points));
  predicted_->set_curves(density_curves(sampled.predicted_density, ekf.predicted, ukf.predicted));
  updated_->set_curves(density_curves(sampled.updated_density, ekf.updated, ukf.updated));
}

}  // namespace slamscope
