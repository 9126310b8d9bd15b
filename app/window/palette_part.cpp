#include <QToolBar>
#include <QToolButton>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/theme/icons.h"

namespace slamscope {

void attach_palette(MainWindow& window) {
  QAction* const find = window.add_action(Menu::edit, "&Find Anything…", QKeySequence("Ctrl+P"), [&window] {
    std::vector<PaletteEntry> entries;
    for (QAction* action : window.actions()) {
      entries.push_back({action->text().remove('&'), action->shortcut().toString(QKeySequence::NativeText),
                         action->statusTip(), [action] { action->trigger(); }, action->isEnabled()});
    }
    std::ranges::move(window.palette_entries(), std::back_inserter(entries));
    (new CommandPalette(std::move(entries), &window))->open();
  });
  find->setIcon(icon(Icon::find));
  find->setIconText("Find anything (" + find->shortcut().toString(QKeySequence::NativeText) + ")");
  find->setToolTip("Any action, parameter, scenario or lesson, by its name");
  auto* const gap = new QWidget;
  gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  window.toolbar().addWidget(gap);
  window.toolbar().addAction(find);
  static_cast<QToolButton*>(window.toolbar().widgetForAction(find))
      ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
}

}  // namespace slamscope
