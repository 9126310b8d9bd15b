#include "widgets/lessons/step_controls.h"

#include <QLabel>
#include <QVBoxLayout>
#include <algorithm>

#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {

StepControls::StepControls(QWidget* parent)
    : QWidget(parent), equation_(make_paragraph()), sliders_(new ParameterList(false)) {
  equation_->setObjectName("step_equation");
  follow_theme(equation_, [this] {
    QFont font = theme().font(theme().scale > 1 ? 1.15 : 1.5);
    font.setFamily("serif");
    equation_->setFont(font);
  });
  auto* const column = new QVBoxLayout(this);
  column->addWidget(equation_);
  column->addWidget(sliders_);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
  show_step(nullptr);
}

void StepControls::show_step(const LessonStep* step) {
  equation_->setText(step != nullptr ? step->equation : QString());
  equation_->setVisible(!equation_->text().isEmpty());
  std::vector<const ParameterSpec*> specs;
  for (const std::string& name : step != nullptr ? step->scene.sliders : std::vector<std::string>()) {
    if (std::ranges::count(specs, &parameter(name)) == 0) specs.push_back(&parameter(name));
  }
  sliders_->set_rows(specs);
  sliders_->setVisible(!specs.empty());
}

bool StepControls::is_empty() const { return equation_->isHidden() && sliders_->isHidden(); }

}  // namespace slamscope
