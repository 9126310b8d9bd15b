#pragma once

#include <QObject>

#include "app/window/workbench.h"
#include "widgets/lessons/lesson.h"

namespace slamscope {

/// Sets the scene that a lesson asks for. Work of the user's own is set aside, so that no question
/// interrupts.
class LessonPlayer : public QObject {
 public:
  explicit LessonPlayer(Workbench& workbench);

  /// `step` is one of `all`.
  void show_step(const LessonStep& step, const std::vector<LessonStep>& all);
  /// A link in the text, on top of the scene as it is.
  void follow(const LessonLink& link);

 private:
  void open(const LessonLink& scene);
  void allow_changes(const LessonLink& link);

  Workbench& workbench_;
  Session& session_;
};

/// The view as it is, as a step's scene. For a recorded log it has no scenario, and acts on whatever is open.
[[nodiscard]] LessonLink capture_scene(Workbench& workbench);

}  // namespace slamscope
