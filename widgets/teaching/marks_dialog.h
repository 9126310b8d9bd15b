#pragma once

#include <QDialog>
#include <span>

namespace slamscope {

namespace checking {
struct CheckedFile;
}

/// A class's files, one row each, with a column for each stage.
class MarksDialog : public QDialog {
  Q_OBJECT

 public:
  MarksDialog(std::span<const checking::CheckedFile> files, QWidget* parent);

 signals:
  void file_chosen(std::size_t index);
  void save_requested();
};

}  // namespace slamscope
