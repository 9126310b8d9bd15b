#include <QFileDialog>
#include <QMainWindow>

#include "app/debugger/docks.h"
#include "app/teaching/teaching.h"
#include "app/window/workbench.h"
#include "core/platform/input_error.h"
#include "widgets/teaching/lesson_view.h"

namespace slamscope {
namespace {

class LinkFollower {
 public:
  explicit LinkFollower(Workbench& workbench) : workbench_(workbench), session_(workbench.session()) {}

  void follow(const LessonLink& link) {
    const bool only_lesson_changes = holds_only_lesson_changes();
    if (link.scenario) {
      const OpenRequest request{.scenario = link.scenario, .flags = link.changes, .play = !link.frame};
      lesson_changes_.reset();
      if (only_lesson_changes) {
        session_.open(request);
      } else if (!workbench_.open(request)) {
        return;
      }
    } else if (!link.changes.empty()) {
      const bool untouched = session_.changes().empty();
      if (!session_.set_parameters(link.changes, "Follow a lesson")) return;
      if (untouched || only_lesson_changes) lesson_changes_ = session_.changes();
    }
    if (!link.layers.empty())
      session_.when_settled(&workbench_.window(), [this, link] { workbench_.show_layers(link.layers); });
    if (link.frame) {
      session_.set_playing(false);
      session_.seek(*link.frame);
    }
  }

 private:
  /// What links did to a built-in scenario is not the user's work, so the next link need not ask to save it.
  [[nodiscard]] bool holds_only_lesson_changes() const {
    const auto& source = session_.source();
    return source && !source->recorded && source->scenario_file.empty() &&
           session_.changes() == lesson_changes_;
  }

  Workbench& workbench_;
  Session& session_;
  std::optional<Assignments> lesson_changes_;
};

void choose_lesson_file(Workbench& workbench, LessonView* view, QDockWidget* dock) {
  auto* dialog = new QFileDialog(&workbench.window(), "Open a Lesson", {},
                                 "Markdown (*.md *.markdown *.txt);;All files (*)");
  dialog->setFileMode(QFileDialog::ExistingFile);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(dialog, &QFileDialog::fileSelected, view, [&workbench, view, dock](const QString& path) {
    try {
      const Lesson lesson = read_lesson(path);
      view->add_lesson(lesson);
      view->show_lesson(lesson.title);
      bring_forward(*dock);
    } catch (const InputError& error) {
      workbench.show_error(error.what());
    }
  });
  dialog->open();
}

}  // namespace

void attach_lessons(Workbench& workbench) {
  auto* view = new LessonView;
  view->setObjectName("lesson_view");
  for (const Lesson& lesson : builtin_lessons()) view->add_lesson(lesson);
  QDockWidget* dock = workbench.add_dock("lessons", "Lessons", view, Qt::RightDockWidgetArea, true);
  const auto choose_file = [&workbench, view, dock] { choose_lesson_file(workbench, view, dock); };
  workbench.add_action(Menu::help, "&Lessons", Qt::Key_F1, [dock] { bring_forward(*dock); });
  workbench.add_action(Menu::file, "Open &Lesson…", Qt::CTRL | Qt::Key_L, choose_file);
  QObject::connect(view, &LessonView::open_requested, view, choose_file);
  QObject::connect(
      view, &LessonView::link_followed, view,
      [follower = LinkFollower(workbench)](const LessonLink& link) mutable { follower.follow(link); });
}

}  // namespace slamscope
