#include "widgets/diagnosis/data_panel.h"

#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>
#include <algorithm>
#include <utility>

#include "core/parameters/keys.h"
#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/message_view.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

constexpr std::array account_titles{"Used", "Ignored", "Assumed"};

/// The account has no buttons, so the values that a sentence names are listed below it.
QString with_settings(const QString& sentence) {
  QString text = without_remedies(sentence);
  for (const Remedy& remedy : remedies_in(sentence)) {
    if (!remedy.values.empty()) text += '\n' + settings_in_words(remedy.values);
  }
  return text;
}

QWidget* make_notice(const QString& text) {
  auto* const notice = new MessageView;
  notice->setObjectName("notice");
  notice->set_message(text);
  notice->setContentsMargins(8, 6, 6, 6);
  notice->setAutoFillBackground(true);
  follow_theme(notice, [notice] {
    QPalette tint;
    tint.setColor(QPalette::Window, blend(theme().canvas, theme().accent, 0.14));
    notice->setPalette(tint);
  });
  return notice;
}

}  // namespace

DataPanel::DataPanel(QWidget* parent)
    : QWidget(parent), name_(make_heading()), format_(make_hint()), buttons_(new QWidget) {
  setObjectName("data");
  auto* const column = new QVBoxLayout(this);
  column->setSpacing(4);
  column->addWidget(name_);
  column->addWidget(format_);
  column->addLayout(notices_.column = new QVBoxLayout);
  column->addWidget(buttons_);  // above the account, which can be longer than the window
  for (std::size_t i = 0; i < account_.size(); ++i) {
    auto* const sentences = new QWidget;
    account_[i] = {new Disclosure(QString(account_titles[i]).toLower(), account_titles[i], sentences),
                   new QVBoxLayout(sentences)};
    account_[i].column->setContentsMargins(8, 0, 0, 4);
    column->addWidget(account_[i].fold);
  }
  account_[0].fold->set_open(true);

  auto* const buttons = new QVBoxLayout(buttons_);
  buttons->setContentsMargins(0, 4, 0, 4);
  buttons->setSpacing(4);
  const auto add_button = [&](Key<std::string> name) {
    const Remedy remedy{{std::string(name)}, {}};
    auto* const button = new QPushButton(remedy.label());
    button->setObjectName("change_" + to_qt(name));
    connect(button, &QPushButton::clicked, this, [this, remedy] { emit remedy_chosen(remedy); });
    buttons->addWidget(button);
    return button;
  };
  topics_ = add_button(key::import::topics);
  definitions_ = add_button(key::import::messages);
  columns_ = add_button(key::import::columns);
  for (const auto name : {key::import::map, key::import::truth, key::import::estimate}) add_button(name);
  buttons_->hide();
}

void DataPanel::show_log(const Log& log) {
  name_->setText(log.simulated ? "A simulated drive" : to_qt(log.name));
  format_->setText(log.simulated ? "Open a log to diagnose a real robot." : to_qt(log.format));
  const bool is_bag = log.format.starts_with("ROS ");
  topics_->setVisible(is_bag);
  columns_->setVisible(!is_bag && (!log.recipe.empty() || log.format == "table log"));
  buttons_->setVisible(!log.simulated);
}

void DataPanel::fill(List& list, const std::vector<std::string>& sentences, bool as_notices) {
  if (std::exchange(list.sentences, sentences) == sentences) return;
  while (const std::unique_ptr<QLayoutItem> old{list.column->takeAt(0)}) {
    old->widget()->hide();
    old->widget()->deleteLater();  // this may be called from a click on its button
  }
  for (const std::string& sentence : sentences)
    list.column->addWidget(as_notices ? make_notice(to_qt(sentence))
                                      : make_paragraph(with_settings(to_qt(sentence))));
}

void DataPanel::show_notices(const std::vector<std::string>& notices) {
  fill(notices_, notices, true);
  const bool notice_has_the_button = std::ranges::any_of(notices, [](const std::string& notice) {
    return notice.find(std::string_view(key::import::messages)) != std::string::npos;
  });
  definitions_->setVisible(!topics_->isHidden() && !notice_has_the_button);
}

void DataPanel::show_account(const Account& account) {
  const std::array lists{&account.used, &account.ignored, &account.assumed};
  for (std::size_t i = 0; i < lists.size(); ++i) {
    fill(account_[i], *lists[i], false);
    account_[i].fold->set_title(QString("%1 (%2)").arg(account_titles[i]).arg(lists[i]->size()));
  }
}

}  // namespace slamscope
