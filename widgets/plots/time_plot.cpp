#include "widgets/plots/time_plot.h"

#include <QToolTip>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>

#include "core/io/text/text_cells.h"
#include "core/parameters/text.h"
#include "widgets/help/terms.h"
#include "widgets/plots/trace_layer.h"
#include "widgets/theme/plot_style.h"
#include "widgets/theme/theme.h"

namespace slamscope {

/// Paints the cursor over the buffered plot, so that playing never replots.
class TimePlot::Canvas : public QCustomPlot {
 public:
  explicit Canvas(TimePlot& owner) : QCustomPlot(&owner), owner_(owner) {}
  double cursor_time = 0;

 protected:
  void paintEvent(QPaintEvent* event) override {
    QCustomPlot::paintEvent(event);
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    for (const TraceLayer* layer : owner_.layers_) {
      if (owner_.hides_future_) layer->cover_after(painter, cursor_time);
      layer->paint_cursor(painter, cursor_time);
    }
  }
  /// Ticks are chosen before the axes have their width, so after a change of width they are chosen again.
  void updateLayout() override {
    const auto widths = [this] {
      int sum = 0;
      for (const QCPAxisRect* axes : axisRects()) sum += axes->width();
      return sum;
    };
    const int before = widths();
    QCustomPlot::updateLayout();
    if (widths() != before) QCustomPlot::updateLayout();
  }

 private:
  const TimePlot& owner_;
};

TimePlot::TimePlot(QWidget* parent) : QWidget(parent), canvas_(new Canvas(*this)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(canvas_);
  canvas_->plotLayout()->clear();
  canvas_->plotLayout()->setColumnSpacing(0);
  canvas_->plotLayout()->setRowSpacing(0);
  canvas_->setFocusPolicy(Qt::NoFocus);
  canvas_->installEventFilter(this);
  setMinimumHeight(90);
  follow_theme(this, [this] { restyle(); });
}

void TimePlot::restyle() {
  style_plot(*canvas_);
  const int line = QFontMetrics(theme().font()).height();
  for (TraceLayer* layer : layers_)
    layer->axes().setMinimumMargins({10, line + (stacked_ ? 1 : 6), 3 * line / 2, 4});
  redraw();
}

void TimePlot::lay_out(const std::vector<PlotPanel>& panels) {
  constexpr int least_stacked_height = 58;  // a title, and room for two ticks
  pressed_ = nullptr;
  qDeleteAll(layers_);
  layers_.clear();
  QCPLayoutGrid& grid = *canvas_->plotLayout();
  grid.clear();
  qDeleteAll(canvas_->findChildren<QCPMarginGroup*>());
  const auto is_stacked = [this](const PlotPanel& panel) {
    return stacked_ && panel.form == PlotPanel::Form::over_time;
  };
  const auto stack_size = static_cast<int>(std::ranges::count_if(panels, is_stacked));
  QCPLayoutGrid* stack = nullptr;
  if (stack_size > 0) {
    grid.addElement(0, 0, stack = new QCPLayoutGrid);
    grid.setColumnStretchFactor(0, 2);
    stack->setRowSpacing(0);
  }
  auto* const aligned = new QCPMarginGroup(canvas_);
  for (const PlotPanel& panel : panels) {
    auto* const axes = new QCPAxisRect(canvas_);
    const auto place = static_cast<int>(layers_.size());
    if (is_stacked(panel)) {
      const int row = stack->rowCount();
      stack->addElement(row, 0, axes);
      axes->setMarginGroup(QCP::msLeft, aligned);
      axes->axis(QCPAxis::atBottom)->setTickLabels(row + 1 == stack_size);
      if (row + 1 == stack_size) stack->setRowStretchFactor(row, 1.3);
    } else {
      stacked_ ? grid.addElement(0, grid.columnCount(), axes)
               : grid.addElement(place / columns_, place % columns_, axes);
    }
    axes->setMinimumSize(10, 10);
    for (QCPAxis* axis : axes->axes()) axis->grid()->setLayer("grid");
    layers_.push_back(new TraceLayer(*axes));
  }
  setMinimumHeight(std::max(90, qRound((least_stacked_height * stack_size + 20) * theme().scale)));
}

void TimePlot::set_panels(std::vector<PlotPanel> panels, std::vector<std::shared_ptr<const void>> data) {
  const bool regrid = std::exchange(columns_, columns_for(panels.size())) != columns_for(panels.size()) ||
                      !std::ranges::equal(panels, layers_, {}, &PlotPanel::form,
                                          [](const TraceLayer* layer) { return layer->panel().form; });
  if (regrid) lay_out(panels);
  for (std::size_t i = 0; i < panels.size(); ++i) layers_[i]->set_panel(std::move(panels[i]));
  data_ = std::move(data);
  regrid ? restyle() : redraw();
}

void TimePlot::set_hides_future(bool hides) {
  hides_future_ = hides;
  canvas_->update();
}

void TimePlot::set_times(const Interval& whole, const Interval& shown) {
  whole_ = whole;
  if (shown.low == shown_.low && shown.high == shown_.high) return;
  shown_ = shown;
  redraw();
}

void TimePlot::set_cursor(double time) {
  canvas_->cursor_time = time;
  canvas_->update();
}

void TimePlot::redraw() {
  if (!isVisible()) return;
  for (TraceLayer* layer : layers_) layer->show_times({shown_.low, shown_.high});
  canvas_->replot(QCustomPlot::rpQueuedReplot);
}

void TimePlot::showEvent(QShowEvent* /*event*/) { redraw(); }

/// More rows, where one would make the panels too narrow and there is the height.
int TimePlot::columns_for(std::size_t panels) const {
  if (stacked_) return 1;
  const int count = std::max(1, static_cast<int>(panels));
  const int fitting = std::max(1, static_cast<int>(width() / (150 * theme().scale)));
  const int rows = std::clamp((count + fitting - 1) / fitting, 1,
                              std::max(1, static_cast<int>(height() / (100 * theme().scale))));
  return (count + rows - 1) / rows;
}

void TimePlot::resizeEvent(QResizeEvent* /*event*/) {
  if (columns_for(layers_.size()) == columns_) return;
  std::vector<PlotPanel> panels;
  panels.reserve(layers_.size());
  for (const TraceLayer* layer : layers_) panels.push_back(layer->panel());
  set_panels(std::move(panels), data_);
}

int TimePlot::panel_at(const QPoint& point) const {
  for (int panel = 0; panel < std::ssize(layers_); ++panel) {
    if (layers_[panel]->axes().outerRect().contains(point)) return panel;
  }
  return -1;
}

int TimePlot::plot_of(std::size_t panel) const {
  return layers_[panel]->panel().plot.value_or(static_cast<int>(panel));
}

int TimePlot::plot_at(const QPoint& point) const {
  return panel_at(point) < 0 ? -1 : plot_of(panel_at(point));
}

QRect TimePlot::plot_rect(int plot) const {
  QRect all;
  for (std::size_t panel = 0; panel < layers_.size(); ++panel) {
    if (plot_of(panel) == plot) all |= layers_[panel]->axes().outerRect();
  }
  return all;
}

std::string TimePlot::as_csv() const {
  std::string csv = "plot,signal,time,value,against\n";
  const auto number = [](double value) { return std::isfinite(value) ? format_number(value, 15) : ""; };
  for (std::size_t plot = 0; plot < layers_.size(); ++plot) {
    const PlotPanel& panel = layers_[plot]->panel();
    for (const Trace& trace : panel.traces) {
      const QString name = panel.title.isEmpty() || trace.name.isEmpty() ? panel.title + trace.name
                                                                         : panel.title + ": " + trace.name;
      const std::string start =
          std::to_string(plot_of(plot) + 1) + "," + cell_from_text(name.toStdString()) + ",";
      const auto [first, end] = samples_between(trace, shown_.low, shown_.high);
      for (std::size_t i = first; i < end; ++i) {
        if (!std::isfinite(trace.values[i])) continue;
        csv.append(start)
            .append(format_number(trace.times[i]))
            .append(",")
            .append(number(trace.values[i]))
            .append(",");
        csv.append(trace.against.empty() ? "" : number(trace.against[i])).append("\n");
      }
    }
  }
  return csv;
}

void TimePlot::zoom(double time, double factor, double shift) {
  const double all = whole_.high - whole_.low;
  const double before = shown_.high - shown_.low;
  const double span = std::clamp(before / factor, all * 1e-5, all);
  const double low =
      std::max(whole_.low, std::min(time + shift - (time - shown_.low) * span / before, whole_.high - span));
  emit zoomed({low, low + span});
}

bool TimePlot::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::ToolTip) {
    const auto* const help = static_cast<QHelpEvent*>(event);
    const int panel = panel_at(help->pos());
    QToolTip::showText(help->globalPos(),
                       (panel < 0 ? "" : explain_terms(layers_[panel]->panel().title)) +
                           "<p>Click or drag to go to a time. The wheel zooms, Shift and a drag pans, and a "
                           "double click shows all.</p>",
                       this);
    return true;
  }
  if (!event->isSinglePointEvent()) return false;
  const auto* pointer = static_cast<QSinglePointEvent*>(event);
  const int panel = panel_at(pointer->position().toPoint());
  TraceLayer* const under =
      panel >= 0 && layers_[panel]->panel().form == PlotPanel::Form::over_time ? layers_[panel] : nullptr;
  const auto time_in = [&](const TraceLayer* layer) {
    if (layer == nullptr) return (shown_.low + shown_.high) / 2;
    return std::clamp(layer->axes().axis(QCPAxis::atBottom)->pixelToCoord(pointer->position().x()),
                      shown_.low, shown_.high);
  };
  const bool is_left = pointer->buttons().testFlag(Qt::LeftButton);
  const bool pans = pointer->buttons().testFlag(Qt::MiddleButton) ||
                    (is_left && pointer->modifiers().testFlag(Qt::ShiftModifier));
  switch (event->type()) {
    case QEvent::MouseButtonPress:
      pressed_ = under;
      pressed_time_ = time_in(under);
      [[fallthrough]];
    case QEvent::MouseMove:
      if (pressed_ != nullptr && pans) zoom(pressed_time_, 1, pressed_time_ - time_in(pressed_));
      if (pressed_ != nullptr && is_left && !pans) emit time_chosen(time_in(pressed_));
      return true;
    case QEvent::MouseButtonDblClick:
      pressed_ = nullptr;
      emit zoomed(whole_);
      return true;
    case QEvent::Wheel:
      zoom(time_in(under), std::pow(1.4, static_cast<QWheelEvent*>(event)->angleDelta().y() / 120.0));
      return true;
    default:
      return event->type() == QEvent::MouseButtonRelease;
  }
}

}  // namespace slamscope
