#include "widgets/signals/signal_board.h"

#include <QDropEvent>
#include <QHBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QMimeData>
#include <QRubberBand>
#include <algorithm>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {

SignalBoard::SignalBoard(TimePlot* plot, QWidget* parent)
    : QWidget(parent),
      plot_(plot),
      scroller_(make_scrolling(plot)),
      more_(make_hint()),
      target_(new QRubberBand(QRubberBand::Rectangle, this)) {
  setAcceptDrops(true);
  more_->setObjectName("more_plots");
  more_->setAlignment(Qt::AlignCenter);
  more_->setMinimumWidth(24);
  more_->setToolTip("Drop a signal here for a new plot. A right click on a plot changes or removes it.");
  plot_->set_stacked(true);
  auto* const layout = new QHBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addWidget(scroller_, 1000);
  layout->addWidget(more_, 1);
  set_plots({});
}

void SignalBoard::set_extensible(bool extensible) { more_->setVisible(extensible); }

void SignalBoard::set_plots(std::vector<PlotSpec> plots) {
  plots_ = std::move(plots);
  scroller_->setVisible(!plots_.empty());
  more_->setText(plots_.empty() ? "Double-click a signal, or drag it here." : "+");
  emit plots_changed();
}

void SignalBoard::add(const std::string& name, SignalUse use, int panel) {
  std::vector<PlotSpec> plots = plots_;
  if (plots.empty() || use == SignalUse::new_plot || use == SignalUse::histogram) {
    if (plots.size() < most_plots) plots.push_back({{name}, {}, use == SignalUse::histogram});
    return set_plots(std::move(plots));
  }
  PlotSpec& plot = panel < 0 ? plots.back() : plots[panel];
  if (use == SignalUse::across) {
    plot = {plot.names, name};
  } else if (std::ranges::count(plot.names, name) == 0) {
    plot.names.push_back(name);
  }
  set_plots(std::move(plots));
}

int SignalBoard::panel_under(const QPoint& point) const {
  const int panel = scroller_->geometry().contains(point) ? plot_->plot_at(plot_->mapFrom(this, point)) : -1;
  return panel < std::ssize(plots_) ? panel : -1;  // the picture may lag a moment
}

void SignalBoard::dragEnterEvent(QDragEnterEvent* event) {
  if (event->mimeData()->hasFormat(signal_mime_type)) event->acceptProposedAction();
}

void SignalBoard::dragMoveEvent(QDragMoveEvent* event) {
  const int panel = panel_under(event->position().toPoint());
  target_->setGeometry(panel < 0 ? more_->geometry()
                                 : plot_->plot_rect(panel).translated(plot_->mapTo(this, QPoint())));
  target_->raise();
  target_->show();
  event->accept();
}

void SignalBoard::dragLeaveEvent(QDragLeaveEvent* /*event*/) { target_->hide(); }

void SignalBoard::dropEvent(QDropEvent* event) {
  target_->hide();
  const int panel = panel_under(event->position().toPoint());
  add(event->mimeData()->data(signal_mime_type).toStdString(),
      panel < 0                                        ? SignalUse::new_plot
      : event->modifiers().testFlag(Qt::ShiftModifier) ? SignalUse::across
                                                       : SignalUse::overlay,
      panel);
  event->setDropAction(Qt::CopyAction);
  event->accept();
}

void SignalBoard::contextMenuEvent(QContextMenuEvent* event) {
  const int panel = panel_under(event->pos());
  if (panel < 0) return;
  auto* const menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  const auto offer = [&](const QString& text, const PlotSpec& changed) {
    if (changed == plots_[panel]) return;
    std::vector<PlotSpec> plots = plots_;
    plots[panel] = changed;
    std::erase_if(plots, [](const PlotSpec& plot) { return plot.names.empty(); });
    menu->addAction(text, this, [this, plots] { set_plots(plots); });
  };
  const PlotSpec& plot = plots_[panel];
  offer("Over &Time", {plot.names});
  offer("As a &Histogram", {plot.names, {}, true});
  for (std::size_t i = 0; plot.names.size() > 1 && i < plot.names.size(); ++i) {
    PlotSpec without = plot;
    std::erase(without.names, plot.names[i]);
    offer("Remove " + to_qt(plot.names[i]).replace('&', "&&"), without);
  }
  offer("&Remove the Plot", {});
  menu->popup(event->globalPos());
}

}  // namespace slamscope
