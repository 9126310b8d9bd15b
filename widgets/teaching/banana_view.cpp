#include "widgets/teaching/banana_view.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QTableWidget>
#include <algorithm>
#include <cmath>

#include "core/math/ellipse.h"
#include "core/math/pose.h"
#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/teaching/slider_stack.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

std::vector<Point> ellipse_outline(const Gaussian2& gaussian) {
  constexpr int corners = 120;
  const Ellipse ellipse = covariance_ellipse(gaussian.covariance);
  std::vector<Point> outline(corners + 1);
  for (int i = 0; i <= corners; ++i) {
    const Point on_axes = direction(2 * pi * i / corners).cwiseProduct(Point(ellipse.major, ellipse.minor));
    outline[i] = gaussian.mean + rotation(ellipse.angle) * on_axes;
  }
  return outline;
}

std::vector<QStringList> banana_figures(const linearization::Banana& banana) {
  std::vector<QStringList> rows{{"Mean x [m]"}, {"σ x [m]"}, {"σ y [m]"}, {"Inside 3σ"}};
  for (const Gaussian2* gaussian : {&banana.sampled, &banana.ekf, &banana.ukf}) {
    rows[0] << QString::number(gaussian->mean.x(), 'f', 2);
    for (const int axis : {0, 1}) {
      rows[1 + axis] << QString::number(std::sqrt(std::max(0.0, gaussian->covariance(axis, axis))), 'f', 2);
    }
    rows[3] << QString::number(100 * linearization::share_inside(*gaussian, banana.cloud), 'f', 1) + "%";
  }
  return rows;
}

}  // namespace

BananaView::BananaView(QWidget* parent)
    : QWidget(parent), plot_(new CurvePlot), figures_(make_figure_table({"", "Samples", "EKF", "UKF"})) {
  figures_->setObjectName("banana_figures");
  plot_->set_labels("x [m]", "y [m]");
  plot_->use_equal_axes();
  auto* sliders = new SliderStack;
  sliders->add("distance", "Distance", " m", {0.5, 20}, drive_.distance);
  sliders->add("sigma_distance", "σ distance", " m", {0.01, 2}, drive_.sigma_distance);
  sliders->add("sigma_heading", "σ heading", "°", {0.5, 90}, drive_.sigma_heading);
  sliders->add_unscented(unscented_);

  auto* side = new QWidget;
  auto* column = new QVBoxLayout(side);
  column->addWidget(
      make_paragraph("A robot that is unsure of its heading drives straight ahead. Where it may end up is an "
                     "arc: the banana.\n\n"
                     "The EKF follows the tangent, so its ellipse stays straight and its mean lies too far "
                     "out. The UKF sends "
                     "five points along the real drive and fits its ellipse to them."));
  column->addWidget(sliders);
  column->addWidget(figures_);
  column->addWidget(make_hint("The 3σ ellipse of a true Gaussian holds 98.9% of its samples."));
  column->addStretch();
  auto* layout = new QHBoxLayout(this);
  layout->addWidget(make_side_column(side), 1);
  layout->addWidget(plot_, 2);

  connect(sliders, &SliderStack::changed, this, &BananaView::refresh);
  follow_theme(this, [this] { refresh(); });
}

void BananaView::refresh() {
  using Look = PlotCurve::Look;
  const linearization::Banana banana = linearization::push_drive(drive_, unscented_, 4000);
  fill_figure_table(*figures_, banana_figures(banana));
  plot_->set_curves({{"samples", theme().muted, Look::cloud, banana.cloud},
                     {"drive", theme().text, Look::dashed, {Point::Zero(), banana.ekf.mean}},
                     {{}, theme().text, Look::marks, {Point::Zero()}},
                     {"EKF 3σ", theme().estimate, Look::line, ellipse_outline(banana.ekf)},
                     {"UKF 3σ", theme().accent, Look::line, ellipse_outline(banana.ukf)},
                     {"sigma points", theme().accent, Look::marks, banana.sigma_points}});
}

}  // namespace slamscope
