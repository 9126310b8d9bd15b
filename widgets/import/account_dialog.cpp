#include "widgets/import/account_dialog.h"

#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QTextBrowser>
#include <QVBoxLayout>

#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {
namespace {

QString account_list(const QString& title, const std::vector<std::string>& sentences) {
  QString html = "<h4>" + title + "</h4><ul style='margin-left: -20px'>";
  for (const std::string& sentence : sentences)
    html += "<li style='margin-bottom: 3px'>" + to_qt(sentence).toHtmlEscaped() + "</li>";
  return html + (sentences.empty() ? "<li>Nothing.</li></ul>" : "</ul>");
}

}  // namespace

AccountDialog::AccountDialog(const Log& log, const Account& account, QWidget* parent) : QDialog(parent) {
  setWindowTitle(tr("What Was Read"));
  auto* const text = new QTextBrowser;
  text->setAccessibleName(windowTitle());
  text->setHtml(account_list(tr("Used"), account.used) + account_list(tr("Ignored"), account.ignored) +
                account_list(tr("Assumed"), account.assumed));

  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  const auto add = [&](const QString& label, void (AccountDialog::*request)()) {
    QPushButton* const button = buttons->addButton(label, QDialogButtonBox::ResetRole);
    button->setAutoDefault(false);
    connect(button, &QPushButton::clicked, this, &QDialog::accept);
    connect(button, &QPushButton::clicked, this, request);
  };
  if (log.format.starts_with("ROS ")) {
    add(tr("Choose &Topics…"), &AccountDialog::change_requested);
    add(tr("Message &Definitions…"), &AccountDialog::definitions_requested);
  } else if (!log.recipe.empty() || log.format == "table log") {
    add(tr("Change the &Layout…"), &AccountDialog::change_requested);
  }
  if (!log.simulated) {
    add(tr("Attach a &Map…"), &AccountDialog::map_requested);
    add(tr("Attach a True &Path…"), &AccountDialog::truth_requested);
    add(tr("Attach an &Estimate…"), &AccountDialog::estimate_requested);
  }

  auto* const layout = new QVBoxLayout(this);
  layout->addWidget(make_heading(to_qt(log.name + " (" + log.format + ")")));
  layout->addWidget(text, 1);
  layout->addWidget(buttons);
  fit_to_screen(*this, {820, 600});
}

}  // namespace slamscope
