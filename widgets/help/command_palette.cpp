#include "widgets/help/command_palette.h"

#include <QCoreApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QTimer>
#include <QTreeWidget>
#include <QVBoxLayout>
#include <algorithm>
#include <optional>
#include <tuple>

#include "widgets/common/fit_to_screen.h"

namespace slamscope {
namespace {

/// Lower is better; empty if the entry does not have every word.
std::optional<int> rank_of(const PaletteEntry& entry, const QString& typed) {
  const QStringList words = typed.split(' ', Qt::SkipEmptyParts);
  const auto has_all = [&](const QString& text) {
    return std::ranges::all_of(words,
                               [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
  };
  const QString title = QString(entry.title).remove(u'…');
  const auto is_typed = [&](const QString& name) { return name.compare(typed, Qt::CaseInsensitive) == 0; };
  if (is_typed(title) || is_typed(entry.note)) return 0;
  if (title.startsWith(typed, Qt::CaseInsensitive)) return 1;
  if (has_all(title)) return 2;
  if (has_all(title + ' ' + entry.note)) return 3;
  return has_all(title + ' ' + entry.note + ' ' + entry.keywords) ? std::optional(4) : std::nullopt;
}

}  // namespace

CommandPalette::CommandPalette(std::vector<PaletteEntry> entries, QWidget* parent)
    : QDialog(parent), entries_(std::move(entries)), search_(new QLineEdit), list_(new QTreeWidget) {
  setWindowTitle("Find");
  setAttribute(Qt::WA_DeleteOnClose);
  search_->setObjectName("palette_search");
  search_->setPlaceholderText("Type an action, a parameter, a scenario or a lesson");
  search_->installEventFilter(this);
  list_->setObjectName("palette_matches");
  list_->setAccessibleName("Matches");
  list_->setColumnCount(2);
  list_->setHeaderHidden(true);
  list_->setRootIsDecorated(false);
  list_->setUniformRowHeights(true);
  list_->setFocusPolicy(Qt::NoFocus);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
  auto* const column = new QVBoxLayout(this);
  column->addWidget(search_);
  column->addWidget(list_);
  connect(search_, &QLineEdit::textChanged, this, &CommandPalette::list_matches);
  connect(search_, &QLineEdit::returnPressed, this, &CommandPalette::run_current);
  connect(list_, &QTreeWidget::itemClicked, this, &CommandPalette::run_current);
  fit_to_screen(*this, {700, 420});
  list_matches();
}

void CommandPalette::list_matches() {
  const QString typed = search_->text().remove(u'…').trimmed();
  std::vector<std::tuple<bool, bool, int, int>> matches;  // in the order to list them; the last is the index
  for (int i = 0; i < std::ssize(entries_); ++i) {
    if (const auto rank = typed.isEmpty() ? 1 : rank_of(entries_[i], typed))
      matches.emplace_back(*rank > 0, !entries_[i].enabled, *rank, i);
  }
  std::ranges::sort(matches);
  list_->clear();
  for (const auto& match : matches) {
    const PaletteEntry& entry = entries_[std::get<3>(match)];
    auto* const item = new QTreeWidgetItem(list_, {entry.title, entry.note});
    item->setData(0, Qt::UserRole, std::get<3>(match));
    item->setForeground(1, theme().muted);
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    item->setDisabled(!entry.enabled);
    if (!entry.enabled) item->setText(0, entry.title + " (not available now)");
  }
  if (matches.empty()) (new QTreeWidgetItem(list_, {"Nothing has that name."}))->setDisabled(true);
  if (!list_->topLevelItem(0)->isDisabled()) list_->setCurrentItem(list_->topLevelItem(0));
}

void CommandPalette::run_current() {
  const QTreeWidgetItem* const item = list_->currentItem();
  if (item == nullptr || item->isDisabled()) return;
  // Once the palette has gone, so that what it opens can take the focus.
  QTimer::singleShot(0, parent(), entries_[item->data(0, Qt::UserRole).toInt()].run);
  accept();
}

bool CommandPalette::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() != QEvent::KeyPress) return false;
  const int key = static_cast<QKeyEvent*>(event)->key();
  const bool moves =
      key == Qt::Key_Up || key == Qt::Key_Down || key == Qt::Key_PageUp || key == Qt::Key_PageDown;
  if (moves) QCoreApplication::sendEvent(list_, event);
  return moves;
}

}  // namespace slamscope
