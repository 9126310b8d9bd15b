#include "widgets/import/wheel_dialog.h"

#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <algorithm>

#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

WheelDialog::WheelDialog(const std::vector<std::string>& parameters, bool needs_all, QWidget* parent)
    : QDialog(parent) {
  setWindowTitle(tr("The Wheels' Size"));
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  const auto enable_when_complete = [this, buttons, needs_all] {
    buttons->button(QDialogButtonBox::Open)->setEnabled(answers().size() >= (needs_all ? boxes_.size() : 1));
  };

  auto* const layout = new QFormLayout(this);
  layout->addRow(make_paragraph(tr("The bag tells how the wheels turned, but not how large they are.") +
                                (needs_all ? "" : tr(" Leave at 0 what you do not know."))));
  for (const std::string& name : parameters) {
    const ParameterSpec& spec = parameter(name);
    auto* const box = boxes_[name] = new QDoubleSpinBox;
    box->setDecimals(spec.unit.empty() ? 2 : 4);
    box->setRange(0, spec.valid.high);
    box->setSingleStep(spec.unit.empty() ? 1 : 0.001);
    box->setSuffix(to_qt(spec.unit.empty() ? "" : " " + spec.unit));
    box->setAccessibleName(to_qt(spec.label));
    box->setToolTip(as_rich_text(to_qt(spec.help)));
    connect(box, &QDoubleSpinBox::valueChanged, this, enable_when_complete);
    layout->addRow(to_qt(spec.label), box);
  }
  layout->addRow(buttons);
  enable_when_complete();
  boxes_.at(parameters.front())->setFocus();
  boxes_.at(parameters.front())->selectAll();
}

Assignments WheelDialog::answers() const {
  Assignments values;
  for (const auto& [name, box] : boxes_) {
    if (box->value() > 0) values[name] = format_number(box->value());
  }
  return values;
}

}  // namespace slamscope
