#include "widgets/plots/time_plot.h"

#include <QVBoxLayout>
#include <algorithm>
#include <cmath>

#include "widgets/plots/trace_layer.h"
#include "widgets/theme/plot_style.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

class SecondsTicker : public QCPAxisTicker {
 public:
  explicit SecondsTicker(const QCPAxisRect& axes) : axes_(axes) {}

 protected:
  double getTickStep(const QCPRange& range) override {
    setTickCount(
        std::clamp(qRound(axes_.width() / (55 * theme().scale)), 1, 3));  // so that labels never touch
    return QCPAxisTicker::getTickStep(range);
  }

  QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
    return QString::number(tick, 'g', 8) + " s";
  }

 private:
  const QCPAxisRect& axes_;
};

}  // namespace

/// Paints the cursor over the buffered plot, so that playing never replots.
class TimePlot::Canvas : public QCustomPlot {
 public:
  using QCustomPlot::QCustomPlot;
  double cursor_time = 0;

 protected:
  void paintEvent(QPaintEvent* event) override {
    QCustomPlot::paintEvent(event);
    QPainter painter(this);
    for (const QCPAxisRect* axes : axisRects()) {
      const QCPAxis* time = axes->axis(QCPAxis::atBottom);
      if (!time->range().contains(cursor_time)) continue;
      painter.fillRect(QRectF(time->coordToPixel(cursor_time), axes->top(), theme().scale, axes->height()),
                       theme().accent);
    }
  }
};

TimePlot::TimePlot(QWidget* parent) : QWidget(parent), canvas_(new Canvas(this)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(canvas_);
  canvas_->plotLayout()->clear();
  canvas_->plotLayout()->setColumnSpacing(0);
  canvas_->setFocusPolicy(Qt::NoFocus);
  canvas_->setToolTip("Click or drag to go to a time. The wheel zooms; a double click shows all.");
  canvas_->installEventFilter(this);
  setMinimumHeight(90);
  follow_theme(this, [this] { restyle(); });
}

void TimePlot::restyle() {
  style_plot(*canvas_);
  const int line = QFontMetrics(theme().font()).height();
  for (TraceLayer* layer : layers_) layer->axes().setMinimumMargins({6, line + 6, 5 * line / 4, 4});
  redraw();
}

void TimePlot::set_panels(std::vector<PlotPanel> panels, std::vector<std::shared_ptr<const void>> data) {
  const bool regrid = panels.size() != layers_.size();
  if (regrid) {
    pressed_ = nullptr;
    qDeleteAll(layers_);
    layers_.clear();
    canvas_->plotLayout()->clear();
  }
  for (std::size_t i = 0; i < panels.size(); ++i) {
    if (regrid) {
      auto* axes = new QCPAxisRect(canvas_);
      canvas_->plotLayout()->addElement(0, static_cast<int>(i), axes);
      for (QCPAxis* axis : axes->axes()) axis->grid()->setLayer("grid");
      axes->axis(QCPAxis::atBottom)->setTicker(QSharedPointer<SecondsTicker>::create(*axes));
      layers_.push_back(new TraceLayer(*axes));
    }
    layers_[i]->set_panel(std::move(panels[i]));
  }
  data_ = std::move(data);
  regrid ? restyle() : redraw();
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

TraceLayer* TimePlot::layer_at(double x) const {
  for (TraceLayer* layer : layers_) {
    if (x <= layer->axes().outerRect().right() || layer == layers_.back()) return layer;
  }
  return nullptr;
}

void TimePlot::zoom(double time, double factor) {
  const double all = whole_.high - whole_.low;
  const double before = shown_.high - shown_.low;
  const double span = std::clamp(before / factor, all * 1e-5, all);
  const double low =
      std::max(whole_.low, std::min(time - (time - shown_.low) * span / before, whole_.high - span));
  emit zoomed({low, low + span});
}

bool TimePlot::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (!event->isSinglePointEvent() || layers_.empty()) return false;
  const auto* pointer = static_cast<QSinglePointEvent*>(event);
  const double x = pointer->position().x();
  const auto time_in = [&](const TraceLayer* layer) {
    return std::clamp(layer->axes().axis(QCPAxis::atBottom)->pixelToCoord(x), shown_.low, shown_.high);
  };
  switch (event->type()) {
    case QEvent::MouseButtonPress:
      pressed_ = layer_at(x);
      [[fallthrough]];
    case QEvent::MouseMove:
      if (pressed_ != nullptr && pointer->buttons().testFlag(Qt::LeftButton))
        emit time_chosen(time_in(pressed_));
      return true;
    case QEvent::MouseButtonDblClick:
      pressed_ = nullptr;
      emit zoomed(whole_);
      return true;
    case QEvent::Wheel:
      zoom(time_in(layer_at(x)), std::pow(1.4, static_cast<QWheelEvent*>(event)->angleDelta().y() / 120.0));
      return true;
    default:
      return event->type() == QEvent::MouseButtonRelease;
  }
}

}  // namespace slamscope
