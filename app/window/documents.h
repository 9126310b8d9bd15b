#pragma once

#include <QObject>
#include <QString>
#include <functional>
#include <vector>

#include "core/io/scenarios/scenario.h"

namespace slamscope {

class MainWindow;

/// The work in the window as a scenario file: saving it, its view, its name, and whether it has been saved.
class Documents : public QObject {
  Q_OBJECT

 public:
  explicit Documents(MainWindow& window);

  /// The source, every parameter, the frame and the view. Needs a source.
  [[nodiscard]] Scenario everything() const;
  [[nodiscard]] bool modified() const;
  /// The scenario file, or else the log; empty for a built-in scenario.
  [[nodiscard]] QString location() const;

  /// Each returns whether the work was saved; a failure is shown in the window.
  bool save();
  bool save_as();
  bool save_to(const QString& path);

  /// Asks about unsaved work, if there is any. False if the user would rather stay.
  [[nodiscard]] bool may_discard();

  /// For a part with more to keep in a scenario's view. `restore` may throw an InputError.
  struct ViewKeeper {
    std::function<void(Assignments&)> save;
    std::function<void(const Assignments&)> restore;
  };
  void add_view_keeper(ViewKeeper keeper) { keepers_.push_back(std::move(keeper)); }

 signals:
  /// location() was opened or saved.
  void located();

 private:
  void restore_view(const Assignments& view);
  void show_title();

  MainWindow& window_;
  std::vector<ViewKeeper> keepers_;
  QString path_;
};

}  // namespace slamscope
