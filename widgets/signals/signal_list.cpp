#include "widgets/signals/signal_list.h"

#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMimeData>
#include <QPushButton>
#include <algorithm>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {
namespace {

class DraggableSignals : public QListWidget {
 protected:
  [[nodiscard]] QMimeData* mimeData(const QList<QListWidgetItem*>& items) const override {
    auto* data = new QMimeData;
    data->setData(signal_mime_type, items.at(0)->text().toUtf8());
    return data;
  }
};

}  // namespace

SignalList::SignalList(QWidget* parent)
    : QWidget(parent),
      search_(new QLineEdit),
      list_(new DraggableSignals),
      meaning_(make_hint("Drag a signal to the plots, or double-click it.")) {
  search_->setObjectName("signal_search");
  search_->setPlaceholderText("Find a signal");
  search_->setClearButtonEnabled(true);
  list_->setObjectName("signal_list");
  list_->setAccessibleName("Signals");
  list_->setDragDropMode(QAbstractItemView::DragOnly);
  list_->setUniformItemSizes(true);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  connect(search_, &QLineEdit::textChanged, this, &SignalList::filter);
  connect(search_, &QLineEdit::returnPressed, this, [this] { choose(SignalUse::new_plot); });
  connect(list_, &QListWidget::itemActivated, this, [this] { choose(SignalUse::new_plot); });
  connect(list_, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
    if (item != nullptr) meaning_->setText(item->data(Qt::UserRole).toString());
  });

  auto* const layout = new QGridLayout(this);
  layout->setContentsMargins(6, 2, 2, 4);
  layout->setSpacing(4);
  layout->addWidget(search_, 0, 0, 1, 2);
  layout->addWidget(list_, 1, 0, 1, 2);
  layout->addWidget(meaning_, 2, 0, 1, 2);
  const auto add_button = [&](const char* text, const char* tip, SignalUse use) {
    auto* const button = new QPushButton(text);
    button->setObjectName(text);
    button->setToolTip(tip);
    connect(button, &QPushButton::clicked, this, [this, use] { choose(use); });
    layout->addWidget(button, 3 + static_cast<int>(use) / 2, static_cast<int>(use) % 2);
  };
  add_button("New plot", "Over time", SignalUse::new_plot);
  add_button("Overlay", "Add it to the last plot; or drop it on any", SignalUse::overlay);
  add_button("As x axis", "Draw the last plot against it; or drop it on any with Shift", SignalUse::across);
  add_button("Histogram", "How its values are spread, with the curve to expect", SignalUse::histogram);
}

void SignalList::set_signals(const std::vector<SignalInfo>& all) {
  if (std::ranges::equal(all, names_, {}, &SignalInfo::name)) return;
  names_.clear();
  list_->clear();
  for (const SignalInfo& info : all) {
    names_.push_back(info.name);
    auto* const item = new QListWidgetItem(to_qt(info.name), list_);
    const QString meaning =
        to_qt(info.name + (info.unit.empty() ? "" : " [" + info.unit + "]") + ": " + info.meaning);
    item->setData(Qt::UserRole, meaning);
    item->setToolTip(as_rich_text(meaning));
  }
  if (!search_->text().isEmpty()) filter();
}

void SignalList::filter() {
  const QStringList words = search_->text().split(' ', Qt::SkipEmptyParts);
  QListWidgetItem* best = nullptr;
  for (int row = 0; row < list_->count(); ++row) {
    QListWidgetItem* const item = list_->item(row);
    const auto fits = [&](const QString& text) {
      return std::ranges::all_of(
          words, [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
    };
    item->setHidden(!fits(item->data(Qt::UserRole).toString()));
    const bool is_better =
        best == nullptr || (fits(item->text()) && !fits(best->text())) || item->text() == search_->text();
    if (!item->isHidden() && is_better) best = item;
  }
  list_->setCurrentItem(best);
  if (best == nullptr) meaning_->setText("This run has no such signal.");
}

void SignalList::choose(SignalUse use) {
  if (list_->currentRow() >= 0) emit chosen(names_[list_->currentRow()], use);
}

void SignalList::focus_search() {
  search_->setFocus();
  search_->selectAll();
}

}  // namespace slamscope
