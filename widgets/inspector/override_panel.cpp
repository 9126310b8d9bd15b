#include "widgets/inspector/override_panel.h"

#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QShortcut>
#include <QVBoxLayout>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

OverridePanel::OverridePanel(QWidget* parent)
    : QWidget(parent),
      hint_(make_hint("None. Drop or rematch a sighting under Matches, on the right.")),
      list_(make_list("overrides", "Overrides")) {
  list_->hide();
  auto* remove_button = new QPushButton("Remove");
  remove_button->setObjectName("remove_override");
  remove_button->hide();

  auto* top = new QHBoxLayout;
  top->addWidget(make_heading("Overrides"), 1);
  top->addWidget(remove_button);
  auto* layout = new QVBoxLayout(this);
  layout->addLayout(top);
  layout->addWidget(hint_);
  layout->addWidget(list_);

  const auto visit = [this](QListWidgetItem* item) { emit frame_chosen(overrides_[list_->row(item)].frame); };
  connect(list_, &QListWidget::itemClicked, this, visit);
  connect(list_, &QListWidget::itemActivated, this, visit);
  connect(list_, &QListWidget::currentRowChanged, this,
          [remove_button](int row) { remove_button->setVisible(row >= 0); });
  connect(remove_button, &QPushButton::clicked, this, &OverridePanel::remove);
  connect(new QShortcut(QKeySequence::Delete, list_, nullptr, nullptr, Qt::WidgetShortcut),
          &QShortcut::activated, this, &OverridePanel::remove);
}

void OverridePanel::set_overrides(const std::vector<Override>& overrides) {
  if (overrides == overrides_) return;
  overrides_ = overrides;
  list_->clear();
  for (const Override& entry : overrides) list_->addItem(to_qt(describe(entry)));
  hint_->setVisible(overrides.empty());
  list_->setVisible(!overrides.empty());
}

void OverridePanel::remove() {
  if (list_->currentRow() < 0) return;
  std::vector<Override> changed = overrides_;
  changed.erase(changed.begin() + list_->currentRow());
  emit edited(changed);
}

}  // namespace slamscope
