#pragma once

#include <QDialog>
#include <functional>
#include <vector>

class QLineEdit;
class QTreeWidget;

namespace slamscope {

struct PaletteEntry {
  QString title;
  QString note;      ///< shown beside it: a shortcut, or what kind of thing it is
  QString keywords;  ///< it is also found by these
  std::function<void()> run;
  bool enabled = true;
};

/// Finds anything by its name. Enter or a click runs it and closes the palette.
class CommandPalette : public QDialog {
  Q_OBJECT

 public:
  CommandPalette(std::vector<PaletteEntry> entries, QWidget* parent);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void list_matches();
  void run_current();

  std::vector<PaletteEntry> entries_;
  QLineEdit* search_;
  QTreeWidget* list_;
};

}  // namespace slamscope
