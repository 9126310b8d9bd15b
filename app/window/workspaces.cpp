#include "app/window/workspaces.h"

#include <QSplitter>
#include <QVBoxLayout>
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "widgets/inspector/panel_parts.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// Left, right and below, in a window of this size.
constexpr std::array<std::array<int, 3>, 4> usual_sizes{
    {{262, 280, 190}, {270, 330, 230}, {270, 340, 240}, {330, 280, 190}}};
constexpr QSize usual_room(1366, 640);
/// Of the height, which leaves the map over four fifths of the screen.
constexpr double caption_share = 0.19;

QVBoxLayout* make_tight_column(QWidget* holder) {
  auto* const column = new QVBoxLayout(holder);
  column->setContentsMargins({});
  column->setSpacing(0);
  return column;
}

}  // namespace

std::optional<Workspace> workspace_called(const QString& name) {
  for (int i = 0; i < std::ssize(workspace_names); ++i) {
    if (name.compare(workspace_names[i], Qt::CaseInsensitive) == 0) return static_cast<Workspace>(i);
  }
  return std::nullopt;
}

Workspaces::Workspaces(QWidget* map, PlotStack* plots)
    : plots_(plots),
      across_(new QSplitter),
      down_(new QSplitter(Qt::Vertical)),
      middle_(make_tight_column(new QWidget)),
      banners_(new QWidget),
      strip_(new QWidget),
      strip_row_(new QHBoxLayout(strip_)) {
  for (const Side side : {Side::left, Side::right}) {
    QVBoxLayout* const holder = make_tight_column(holders_[static_cast<int>(side)] = new QWidget);
    for (auto& sides : areas_) {
      Area& made = sides[static_cast<int>(side)];
      auto* const page = new QWidget;
      made.panels = make_tight_column(page);
      made.panels->addStretch();
      holder->addWidget(made.column = make_scrolling(page));
    }
  }
  down_->addWidget(map);
  down_->addWidget(plots);
  make_tight_column(banners_);
  strip_row_->setContentsMargins({});
  middle_->addWidget(banners_);
  middle_->addWidget(down_, 1);
  middle_->addWidget(strip_);
  for (QWidget* part : {holders_[0], middle_->parentWidget(), holders_[1]}) across_->addWidget(part);
  across_->setStretchFactor(1, 1);
  down_->setStretchFactor(0, 1);
  for (QSplitter* splitter : {across_, down_}) splitter->setChildrenCollapsible(false);
  make_tight_column(this)->addWidget(across_);

  connect(across_, &QSplitter::splitterMoved, this, [this](int /*position*/, int handle) {
    area(current_, static_cast<Side>(handle - 1)).size =
        qRound(holders_[handle - 1]->width() / theme().scale);
  });
  connect(down_, &QSplitter::splitterMoved, this,
          [this] { area(current_, Side::below).size = plots_->height(); });
  show_sides();
}

Workspaces::Area& Workspaces::area(Workspace workspace, Side side) {
  return areas_[static_cast<int>(workspace)][static_cast<int>(side)];
}

void Workspaces::add_panel(Workspace workspace, Side side, QWidget* panel, int stretch) {
  QVBoxLayout& panels = *area(workspace, side).panels;
  panels.insertWidget(panels.count() - 1, panel, stretch);
}

void Workspaces::cover(Workspace workspace, Side side, QWidget* panel) {
  if (QWidget* const old = std::exchange(area(workspace, side).cover, panel)) old->hide();
  if (panel != nullptr) holders_[static_cast<int>(side)]->layout()->addWidget(panel);
  show_sides();
}

void Workspaces::add_banner(QWidget* banner, bool is_urgent) {
  is_urgent ? middle_->insertWidget(0, banner) : banners_->layout()->addWidget(banner);
}

void Workspaces::choose(Workspace workspace) {
  if (workspace == current_) return;
  plot_pages_[static_cast<int>(current_)] = plots_->current().widget;
  current_ = workspace;
  is_called_back_ = {};
  const auto page =
      std::ranges::find(plots_->pages(), plot_pages_[static_cast<int>(workspace)], &PlotStack::Page::widget);
  plots_->turn_to(page != plots_->pages().end() && page->is_offered ? page->widget : nullptr);
  show_sides();
  emit changed();
}

void Workspaces::set_plot(Workspace workspace, QWidget* page) {
  plot_pages_[static_cast<int>(workspace)] = page;
  if (workspace == current_) plots_->turn_to(page);
}

void Workspaces::set_shown(Workspace workspace, Side side, bool shown) {
  if (std::exchange(area(workspace, side).is_shown, shown) != shown) show_sides();
}

bool Workspaces::is_shown(Side side) const {
  const bool is_set = areas_[static_cast<int>(current_)][static_cast<int>(side)].is_shown;
  if (!presenting_) return is_set;
  return side == Side::below ? is_set && current_ == Workspace::teach
                             : is_called_back_[static_cast<int>(side)];
}

std::pair<Workspace, Side> Workspaces::place_of(const QWidget* panel) {
  for (int workspace = 0; workspace < std::ssize(areas_); ++workspace) {
    for (const Side side : {Side::left, Side::right}) {
      if (area(static_cast<Workspace>(workspace), side).column->isAncestorOf(panel))
        return {static_cast<Workspace>(workspace), side};
    }
  }
  throw std::logic_error("the panel is in no workspace");
}

void Workspaces::reveal(QWidget* panel) {
  const auto [workspace, side] = place_of(panel);
  choose(workspace);
  area(workspace, side).is_shown = true;
  is_called_back_[static_cast<int>(side)] = presenting_;
  cover(workspace, side, nullptr);
}

void Workspaces::toggle(QWidget* panel) {
  if (!panel->isVisible()) return reveal(panel);
  const auto [workspace, side] = place_of(panel);
  (presenting_ ? is_called_back_[static_cast<int>(side)] : area(workspace, side).is_shown) = false;
  show_sides();
}

void Workspaces::set_presenting(bool presenting) {
  if (std::exchange(presenting_, presenting) == presenting) return;
  is_called_back_ = {};
  presenting ? strip_row_->addWidget(plots_, 1) : down_->addWidget(plots_);
  show_sides();
  emit changed();
}

void Workspaces::show_sides() {
  // Hiding comes first, so that no two columns ever add their widths.
  for (const bool showing : {false, true}) {
    for (const Side side : {Side::left, Side::right}) {
      for (int workspace = 0; workspace < std::ssize(areas_); ++workspace) {
        const Area& each = area(static_cast<Workspace>(workspace), side);
        const bool is_current = workspace == static_cast<int>(current_);
        if ((is_current && each.cover == nullptr) == showing) each.column->setVisible(showing);
        if (each.cover != nullptr && is_current == showing) each.cover->setVisible(showing);
      }
      if (showing) holders_[static_cast<int>(side)]->setVisible(is_shown(side));
    }
  }
  plots_->setVisible(is_shown(Side::below));
  plots_->set_chooser_visible(!presenting_);
  banners_->setVisible(!presenting_);
  strip_->setVisible(presenting_);
  size_sides();
}

int Workspaces::size_of(Side side) {
  if (!is_shown(side)) return 0;
  const double room =
      side == Side::below ? 1.0 * height() / usual_room.height() : 1.0 * width() / usual_room.width();
  const double usual =
      usual_sizes[static_cast<int>(current_)][static_cast<int>(side)] * std::clamp(room, 0.85, 1.3);
  const int dragged = area(current_, side).size;
  return qRound(dragged > 0 ? dragged * theme().scale
                            : std::max(usual, usual * theme().scale / std::max(room, 1.0)));
}

void Workspaces::size_sides() {
  const int left = size_of(Side::left);
  const int right = size_of(Side::right);
  across_->setSizes({left, std::max(1, width() - left - right), right});
  down_->setSizes({std::max(1, height() - size_of(Side::below)), size_of(Side::below)});
  strip_->setFixedHeight(qRound(caption_share * height()));
}

void Workspaces::resizeEvent(QResizeEvent* /*event*/) { size_sides(); }

QVariantList Workspaces::sizes() const {
  QVariantList all;
  for (const auto& sides : areas_) {
    for (const Area& each : sides) all << each.size;
  }
  return all;
}

void Workspaces::set_sizes(const QVariantList& sizes) {
  qsizetype next = 0;
  for (auto& sides : areas_) {
    for (Area& each : sides) each.size = sizes.value(next++).toInt();
  }
  size_sides();
}

}  // namespace slamscope
