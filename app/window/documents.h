#pragma once

#include <QObject>
#include <QString>
#include <functional>
#include <set>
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
  /// Changes to these parameters are a lesson's, and no work to save, until another source is opened.
  void set_disposable(std::set<std::string> names);
  [[nodiscard]] const std::set<std::string>& disposable() const { return disposable_; }
  /// The scenario file, or else the log; empty for a built-in scenario.
  [[nodiscard]] QString location() const;

  /// Each returns whether the work was saved; a failure is shown in the window.
  bool save();
  bool save_as();
  bool save_to(const QString& path);

  /// Asks about unsaved work, if there is any. False if the user would rather stay.
  [[nodiscard]] bool may_discard();

  /// The same without a question, where the work can be kept to be offered back later.
  [[nodiscard]] bool may_set_aside();
  /// `keep` returns whether it kept the work.
  void set_keeper_of_work(std::function<bool()> keep) { keep_work_ = std::move(keep); }

  /// Sets the frame, the camera, the layers and all else that a scenario's view holds.
  void restore_view(const Assignments& view);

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
  void show_title();

  MainWindow& window_;
  std::vector<ViewKeeper> keepers_;
  QString path_;
  std::set<std::string> disposable_;
  std::function<bool()> keep_work_;
};

}  // namespace slamscope
