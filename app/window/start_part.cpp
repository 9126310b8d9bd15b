#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/help/start_page.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

void attach_start_page(MainWindow& window) {
  Workspaces& workspaces = window.workspaces();
  auto* const page = new StartPage;
  QWidget* const column = make_scrolling(page);
  column->setParent(&workspaces);
  column->hide();
  window
      .add_action(Menu::help, "&Start Page", {},
                  [=, &workspaces] {
                    page->set_recent_files(recent_files());
                    workspaces.choose(Workspace::tune);
                    workspaces.set_shown(Workspace::tune, Side::right, true);
                    workspaces.cover(Workspace::tune, Side::right, column);
                  })
      ->setObjectName("show_start_page");

  const auto dismiss = [&workspaces] { workspaces.cover(Workspace::tune, Side::right, nullptr); };
  QObject::connect(page, &StartPage::dismissed, page, dismiss);
  QObject::connect(&workspaces, &Workspaces::changed, page, dismiss);
  // The first source is the one that it stands beside.
  QObject::connect(&window.session(), &Session::source_changed, page, [dismiss, is_first = true]() mutable {
    if (!std::exchange(is_first, false)) dismiss();
  });
  for (const auto& [wanted, action] : {std::pair{&StartPage::log_wanted, "open"},
                                       {&StartPage::lesson_wanted, "begin_lessons"},
                                       {&StartPage::check_wanted, "debug_own_filter"},
                                       {&StartPage::world_wanted, "new_world"}}) {
    QObject::connect(page, wanted, page, [&window, action = action] { window.trigger(action); });
  }
  QObject::connect(page, &StartPage::file_chosen, page,
                   [&window](const QString& path) { window.open_files({path}); });
}

}  // namespace slamscope
