#include "widgets/plots/plot_stack.h"

#include <QComboBox>
#include <QStackedWidget>
#include <QVBoxLayout>
#include <algorithm>
#include <utility>

namespace slamscope {

PlotStack::PlotStack(QWidget* parent) : QWidget(parent), chooser_(new QComboBox), stack_(new QStackedWidget) {
  setObjectName("plots");
  chooser_->setObjectName("plot_chooser");
  chooser_->setAccessibleName("Plot");
  chooser_->setToolTip("Which plot to show (Ctrl+Tab)");
  chooser_->setFocusPolicy(Qt::TabFocus);
  chooser_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  stack_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  stack_->setMinimumHeight(90);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(chooser_, 0, Qt::AlignLeft);
  column->addWidget(stack_, 1);
  connect(chooser_, &QComboBox::activated, this,
          [this] { stack_->setCurrentIndex(chooser_->currentData().toInt()); });
}

void PlotStack::add(const QString& key, const QString& title, QWidget* page) {
  pages_.push_back({key, title, page});
  stack_->addWidget(page);
  list_pages();
}

PlotStack::Page& PlotStack::page_of(const QWidget* widget) { return pages_.at(stack_->indexOf(widget)); }

void PlotStack::set_title(const QWidget* page, const QString& title) {
  if (std::exchange(page_of(page).title, title) != title) list_pages();
}

void PlotStack::set_offered(const QWidget* page, bool offered) {
  if (std::exchange(page_of(page).is_offered, offered) == offered && current().is_offered) return;
  if (!current().is_offered) stack_->setCurrentIndex(0);
  list_pages();
}

void PlotStack::set_chooser_visible(bool visible) { chooser_->setVisible(visible); }

const PlotStack::Page& PlotStack::current() const { return pages_.at(stack_->currentIndex()); }

const PlotStack::Page* PlotStack::find(const QString& name) const {
  const auto found = std::ranges::find_if(pages_, [&](const Page& page) {
    return page.key.compare(name, Qt::CaseInsensitive) == 0 ||
           page.title.compare(name, Qt::CaseInsensitive) == 0;
  });
  return found == pages_.end() ? nullptr : &*found;
}

void PlotStack::turn_to(const QWidget* page) {
  stack_->setCurrentIndex(std::max(0, stack_->indexOf(page)));
  list_pages();
}

void PlotStack::turn_to_next() {
  turn_to(pages_[chooser_->itemData((chooser_->currentIndex() + 1) % chooser_->count()).toInt()].widget);
}

void PlotStack::list_pages() {
  chooser_->clear();
  for (int i = 0; i < std::ssize(pages_); ++i) {
    if (pages_[i].is_offered || i == stack_->currentIndex()) chooser_->addItem(pages_[i].title, i);
  }
  chooser_->setCurrentIndex(chooser_->findData(stack_->currentIndex()));
}

}  // namespace slamscope
