#include <QDialog>
#include <QMainWindow>
#include <QTabWidget>
#include <QVBoxLayout>

#include "app/teaching/teaching.h"
#include "app/window/workbench.h"
#include "widgets/common/fit_to_screen.h"
#include "widgets/teaching/banana_view.h"
#include "widgets/teaching/scalar_example_view.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

QDialog* make_linearization_dialog(QWidget* parent) {
  auto* dialog = new QDialog(parent);
  dialog->setObjectName("linearization");
  dialog->setWindowTitle("Linearization");
  dialog->setWindowFlag(Qt::WindowMaximizeButtonHint);
  auto* tabs = new QTabWidget;
  tabs->addTab(new BananaView, "The banana");
  tabs->addTab(new ScalarExampleView, "A scalar example, number by number");
  (new QVBoxLayout(dialog))->addWidget(tabs);
  fit_to_screen(*dialog, {1180, 680});
  return dialog;
}

}  // namespace

void attach_linearization(Workbench& workbench) {
  workbench.add_action(Menu::tools, "&Linearization View…", Qt::CTRL | Qt::SHIFT | Qt::Key_L,
                       [window = &workbench.window()] {
                         auto* dialog = window->findChild<QDialog*>("linearization");
                         if (dialog == nullptr) dialog = make_linearization_dialog(window);
                         dialog->show();
                         dialog->raise();
                         dialog->activateWindow();
                       });
}

}  // namespace slamscope
