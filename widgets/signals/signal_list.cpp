#include "widgets/signals/signal_list.h"

#include <QHeaderView>
#include <QLineEdit>
#include <QMenu>
#include <QMimeData>
#include <QTreeWidget>
#include <QVBoxLayout>
#include <algorithm>
#include <map>

#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

constexpr int signal_name_role = Qt::UserRole;  // empty for a branch
constexpr int signal_meaning_role = Qt::UserRole + 1;

QString signal_of(const QTreeWidgetItem* item) {
  return item == nullptr ? QString() : item->data(0, signal_name_role).toString();
}

class DraggableSignals : public QTreeWidget {
 protected:
  [[nodiscard]] QMimeData* mimeData(const QList<QTreeWidgetItem*>& items) const override {
    auto* data = new QMimeData;
    data->setData(signal_mime_type, signal_of(items.at(0)).toUtf8());
    return data;
  }
};

bool is_the_logs(const SignalInfo& info) {
  const QString name = to_qt(info.name);
  return QStringList{"log", "control", "odometry", "truth", "gps", "gyro", "compass"}.contains(
             name.section('.', 0, 0)) &&
         !name.endsWith(".nis");
}

/// Hides what does not fit, and returns whether anything is left of this branch.
bool prune(QTreeWidgetItem& item, const std::function<bool(const QTreeWidgetItem&)>& fits, bool expand) {
  bool is_shown = item.childCount() == 0 && fits(item);
  for (int i = 0; i < item.childCount(); ++i) is_shown |= prune(*item.child(i), fits, expand);
  item.setHidden(!is_shown);
  item.setExpanded(expand || item.parent() == nullptr);
  return is_shown;
}

}  // namespace

SignalList::SignalList(QWidget* parent)
    : QWidget(parent), search_(new QLineEdit), tree_(new DraggableSignals) {
  search_->setObjectName("signal_search");
  search_->setPlaceholderText("Find a signal");
  search_->setClearButtonEnabled(true);
  tree_->setObjectName("signal_list");
  tree_->setAccessibleName("Signals");
  tree_->setHeaderHidden(true);
  tree_->header()->setStretchLastSection(false);
  tree_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  tree_->setIndentation(12);
  tree_->setDragDropMode(QAbstractItemView::DragOnly);
  tree_->setUniformRowHeights(true);
  tree_->setExpandsOnDoubleClick(false);
  tree_->setContextMenuPolicy(Qt::CustomContextMenu);
  connect(search_, &QLineEdit::textChanged, this, &SignalList::filter);
  connect(search_, &QLineEdit::returnPressed, this, [this] { choose(SignalUse::new_plot); });
  connect(tree_, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
    item->setExpanded(!item->isExpanded());
    choose(SignalUse::new_plot);
  });
  connect(tree_, &QWidget::customContextMenuRequested, this, &SignalList::offer_uses);

  auto* const layout = new QVBoxLayout(this);
  layout->setContentsMargins(2, 0, 0, 2);
  layout->setSpacing(2);
  layout->addWidget(search_);
  layout->addWidget(tree_);
}

void SignalList::set_signals(const std::vector<SignalInfo>& all) {
  if (std::ranges::equal(all, names_, {}, &SignalInfo::name)) return;
  names_.clear();
  for (const SignalInfo& info : all) names_.push_back(info.name);
  std::vector<SignalInfo> ordered = all;
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const SignalInfo& info) { return info.name.starts_with("log."); });

  tree_->clear();
  const std::array roots{new QTreeWidgetItem(tree_, {"From the log"}),
                         new QTreeWidgetItem(tree_, {"From the filter"})};
  std::map<std::pair<QTreeWidgetItem*, QString>, QTreeWidgetItem*> branches;
  for (const SignalInfo& info : ordered) {
    QTreeWidgetItem* parent = roots[is_the_logs(info) ? 0 : 1];
    QStringList path = to_qt(info.name).split('.');
    if (path.front() == "log" && path.size() > 1) path.removeFirst();
    const QString leaf = path.takeLast();
    for (const QString& part : path) {
      QTreeWidgetItem*& branch = branches[{parent, part}];
      if (branch == nullptr)
        (branch = new QTreeWidgetItem(parent, {part}))->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable);
      parent = branch;
    }
    auto* const item = new QTreeWidgetItem(parent, {leaf});
    const QString meaning =
        to_qt(info.name + (info.unit.empty() ? "" : " [" + info.unit + "]") + ": " + info.meaning);
    item->setData(0, signal_name_role, to_qt(info.name));
    item->setData(0, signal_meaning_role, meaning);
    item->setToolTip(0, as_rich_text(meaning + "\n\nDouble-click to plot it; right-click for more."));
  }
  for (QTreeWidgetItem* root : roots) root->setFlags(Qt::ItemIsEnabled);
  filter();
}

void SignalList::filter() {
  const QStringList words = search_->text().split(' ', Qt::SkipEmptyParts);
  const auto fits = [&](const QString& text) {
    return std::ranges::all_of(words,
                               [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
  };
  const QTreeWidgetItem* best = nullptr;
  const auto keeps = [&](const QTreeWidgetItem& item) {
    if (signal_of(&item).isEmpty() || !fits(item.data(0, signal_meaning_role).toString())) return false;
    if (best == nullptr || (fits(signal_of(&item)) && !fits(signal_of(best))) ||
        signal_of(&item) == search_->text())
      best = &item;
    return true;
  };
  for (int i = 0; i < tree_->topLevelItemCount(); ++i)
    prune(*tree_->topLevelItem(i), keeps, !words.isEmpty());
  tree_->setCurrentItem(words.isEmpty() ? nullptr : const_cast<QTreeWidgetItem*>(best));
}

void SignalList::choose(SignalUse use) {
  if (const QString name = signal_of(tree_->currentItem()); !name.isEmpty())
    emit chosen(name.toStdString(), use);
}

void SignalList::offer_uses(const QPoint& at) {
  if (signal_of(tree_->currentItem()).isEmpty()) return;
  auto* const menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  for (const auto& [text, use] : {std::pair{"&New Plot", SignalUse::new_plot},
                                  {"&Add to the Last Plot", SignalUse::overlay},
                                  {"As the Last Plot's &x Axis", SignalUse::across},
                                  {"&Histogram", SignalUse::histogram}}) {
    menu->addAction(text, this, [this, use = use] { choose(use); });
  }
  menu->popup(tree_->viewport()->mapToGlobal(at));
}

void SignalList::focus_search() {
  search_->setFocus();
  search_->selectAll();
}

}  // namespace slamscope
