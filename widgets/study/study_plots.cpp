#include "widgets/study/study_plots.h"

#include <qcustomplot.h>

#include "core/math/angle.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/theme/plot_style.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

QString swept_unit(const ParameterSpec& spec) {
  return spec.is_angle() ? shown_unit(spec, {}, {}) : to_qt(spec.unit);
}

void start_drawing(QCustomPlot& plot, const QString& x_label, const QString& y_label) {
  plot.clearPlottables();
  plot.clearItems();
  plot.legend->setVisible(false);
  plot.xAxis->setLabel(x_label);
  plot.yAxis->setLabel(y_label);
  style_plot(plot);
}

void set_scale(QCPAxis& axis, bool logarithmic) {
  axis.setScaleType(logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
  axis.setTicker(logarithmic ? QSharedPointer<QCPAxisTicker>(new QCPAxisTickerLog)
                             : QSharedPointer<QCPAxisTicker>::create());
}

}  // namespace

QString metric_title(const Metric& metric) {
  return to_qt(metric.label) + (*metric.unit == '\0' ? "" : " [" + to_qt(metric.unit) + "]");
}

QString swept_value(const Sweep& sweep, std::size_t index) {
  const ParameterSpec& spec = parameter(sweep.parameter);
  if (spec.type == ParameterType::choice) return shown_choice(sweep.text(index));
  return (shown_number(spec, sweep.values[index]) + " " + swept_unit(spec)).trimmed();
}

QCustomPlot* make_study_plot(QWidget* parent) {
  auto* plot = new QCustomPlot(parent);
  plot->setMinimumSize(120, 110);
  plot->axisRect()->setMinimumMargins({8, 8, 10, 4});
  style_plot(*plot);
  return plot;
}

void draw_histogram(QCustomPlot& plot, const Study& study, const Metric& metric) {
  start_drawing(plot, metric_title(metric), "Trials");
  plot.xAxis->ticker()->setTickCount(3);
  auto whole_numbers = QSharedPointer<QCPAxisTickerFixed>::create();
  whole_numbers->setScaleStrategy(QCPAxisTickerFixed::ssMultiples);
  whole_numbers->setTickCount(3);
  plot.yAxis->setTicker(whole_numbers);
  std::vector<double> values;
  for (const Trial& trial : study.trials) {
    if (const auto value = metric.of(trial.summary); value && !trial.failure) values.push_back(*value);
  }
  plot.setVisible(!values.empty());
  if (values.empty()) return;

  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  const bool whole =
      std::all_of(values.begin(), values.end(), [](double value) { return value == std::floor(value); });
  const double bins = std::clamp(std::ceil(1.5 * std::sqrt(values.size())), 4.0, 30.0);
  const double span = (*highest - *lowest) / bins;
  const double width = whole || span == 0 ? std::max(1.0, std::ceil(span)) : span;
  QVector<double> counts(static_cast<qsizetype>(std::lround((*highest - *lowest) / width)) + 1, 0);
  for (const double value : values) ++counts[std::lround((value - *lowest) / width)];
  QVector<double> centres;
  for (qsizetype i = 0; i < counts.size(); ++i) centres.push_back(*lowest + static_cast<double>(i) * width);

  auto* bars = new QCPBars(plot.xAxis, plot.yAxis);
  bars->setData(centres, counts, true);
  bars->setWidth(0.88 * width);
  bars->setPen(Qt::NoPen);
  bars->setBrush(with_alpha(theme().estimate, 0.75));
  auto* mean = new QCPItemStraightLine(&plot);
  mean->point1->setCoords(study.statistic(metric)->mean, 0);
  mean->point2->setCoords(study.statistic(metric)->mean, 1);
  mean->setPen(theme().pen(theme().text, 1, Qt::DashLine));
  const double margin = (counts.size() < 3 ? 2.2 : 1) * width;
  plot.xAxis->setRange(centres.front() - margin, centres.back() + margin);
  plot.yAxis->setRange(0, 1.08 * *std::max_element(counts.begin(), counts.end()));
  plot.replot();
}

void draw_average_nees(QCustomPlot& plot, const Sweep& sweep, std::size_t shown) {
  start_drawing(plot, "Time [s]", "Average pose NEES");
  const Study& main = sweep.studies[shown];
  plot.setVisible(main.share_in_band.has_value());
  if (!main.share_in_band) return;

  auto* band = new QCPItemRect(&plot);
  band->topLeft->setCoords(main.times.front(), main.nees_band.high);
  band->bottomRight->setCoords(main.times.back(), main.nees_band.low);
  band->setPen(Qt::NoPen);
  band->setBrush(with_alpha(theme().matched, 0.22));
  band->setLayer("grid");

  double highest = 2 * main.nees_band.high;
  for (std::size_t i = 0; i < sweep.studies.size(); ++i) {
    const Study& study = sweep.studies[i];
    QCPGraph* graph = plot.addGraph();
    graph->setData({study.times.begin(), study.times.end()},
                   {study.average_nees.begin(), study.average_nees.end()}, true);
    const QColor colour = sweep.studies.size() == 1 ? theme().estimate : theme().series(static_cast<int>(i));
    graph->setPen(QPen(with_alpha(colour, i == shown ? 1 : 0.6), 1));
    if (!sweep.parameter.empty()) graph->setName(swept_value(sweep, i));
    for (const double nees : study.average_nees) highest = nees > highest ? nees : highest;
  }
  const bool logarithmic = highest > 40;
  set_scale(*plot.yAxis, logarithmic);
  plot.yAxis->setRange(logarithmic ? 0.5 : 0, highest * (logarithmic ? 4 : 1.3));
  plot.xAxis->setRange(main.times.front(), main.times.back());
  plot.legend->setVisible(sweep.studies.size() > 1 && sweep.studies.size() <= 7);
  plot.legend->setFillOrder(QCPLegend::foColumnsFirst);
  plot.legend->setIconSize(14, 10);
  plot.axisRect()->insetLayout()->setMargins({4, 0, 0, 0});
  plot.axisRect()->insetLayout()->setInsetAlignment(0, Qt::AlignLeft | Qt::AlignTop);
  plot.replot();
}

void draw_sweep(QCustomPlot& plot, const Sweep& sweep, const Metric& metric) {
  plot.setVisible(!sweep.parameter.empty());
  if (sweep.parameter.empty()) return;
  const ParameterSpec& spec = parameter(sweep.parameter);
  const bool by_choice = spec.type == ParameterType::choice;
  const QString unit = swept_unit(spec);
  start_drawing(plot, to_qt(spec.name) + (unit.isEmpty() ? "" : " [" + unit + "]"), metric_title(metric));

  QVector<double> places;
  QVector<double> means;
  QVector<double> margins;
  auto names = QSharedPointer<QCPAxisTickerText>::create();
  for (std::size_t i = 0; i < sweep.studies.size(); ++i) {
    const auto statistic = sweep.studies[i].statistic(metric);
    if (!statistic) continue;
    places.push_back(by_choice         ? static_cast<double>(i)
                     : spec.is_angle() ? degrees(sweep.values[i])
                                       : sweep.values[i]);
    means.push_back(statistic->mean);
    margins.push_back(statistic->confidence.high - statistic->mean);
    if (by_choice) names->addTick(places.back(), to_qt(sweep.text(i)));
  }
  QCPGraph* graph = plot.addGraph();
  graph->setData(places, means, true);
  graph->setPen(theme().pen(theme().estimate, 1.5));
  graph->setLineStyle(by_choice ? QCPGraph::lsNone : QCPGraph::lsLine);
  graph->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, 7));
  auto* bars = new QCPErrorBars(plot.xAxis, plot.yAxis);
  bars->setDataPlottable(graph);
  bars->setData(margins);
  bars->setPen(theme().pen(theme().estimate));

  const bool wide = !places.empty() && places.front() > 0 && places.back() >= 30 * places.front();
  set_scale(*plot.xAxis, !by_choice && spec.scale == Scale::log && wide);
  if (by_choice) plot.xAxis->setTicker(names);
  plot.rescaleAxes();
  plot.xAxis->scaleRange(by_choice ? 1.3 : 1.1);
  plot.yAxis->setRange(0, 1.1 * plot.yAxis->range().upper);
  plot.replot();
}

}  // namespace slamscope
