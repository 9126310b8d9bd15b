#include "widgets/lessons/capture_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>

#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {

CaptureDialog::CaptureDialog(const QString& lesson, const std::vector<const ParameterSpec*>& offered,
                             QWidget* parent)
    : QDialog(parent), title_(new QLineEdit), caption_(new QPlainTextEdit) {
  setWindowTitle("Capture this view as a step");
  title_->setObjectName("step_title");
  caption_->setObjectName("step_caption");
  caption_->setTabChangesFocus(true);
  auto* const form = new QFormLayout(this);
  form->addRow(make_hint(
      "The step keeps the scene, the frame, the camera and the layers. " +
      (lesson.isEmpty() ? "It starts a lesson of your own." : "It joins the end of “" + lesson + "”.") +
      " A lesson is plain text: edit its file to change, move or delete a step."));
  form->addRow("&Title", title_);
  form->addRow("&Caption", caption_);
  for (const char* label : {"&Slider", "S&econd slider"}) {
    QComboBox* const box = sliders_.emplace_back(new QComboBox);
    box->addItem("None");
    for (const ParameterSpec* spec : offered) box->addItem(full_label(*spec), to_qt(spec->name));
    form->addRow(label, box);
  }
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  QPushButton* const add = buttons->addButton(lesson.isEmpty() ? "Save as a lesson…" : "Add the step",
                                              QDialogButtonBox::AcceptRole);
  add->setObjectName("add_step");
  add->setEnabled(false);
  form->addRow(buttons);
  buttons->button(QDialogButtonBox::Cancel)->setAutoDefault(false);  // or Enter would discard the caption
  add->setDefault(true);
  connect(title_, &QLineEdit::textChanged, add,
          [add](const QString& text) { add->setEnabled(!text.trimmed().isEmpty()); });
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  fit_to_screen(*this, {560, 320});
}

QString CaptureDialog::title() const { return title_->text(); }
QString CaptureDialog::caption() const { return caption_->toPlainText(); }

std::vector<std::string> CaptureDialog::sliders() const {
  std::vector<std::string> names;
  for (const QComboBox* box : sliders_) {
    if (box->currentIndex() > 0) names.push_back(box->currentData().toString().toStdString());
  }
  return names;
}

}  // namespace slamscope
