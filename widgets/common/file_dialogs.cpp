#include "widgets/common/file_dialogs.h"

#include <QFileDialog>

namespace slamscope {

QString ask_where_to_save(QWidget* parent, const QString& title, const QString& suggestion,
                          const QStringList& kinds, bool overwrites) {
  QFileDialog dialog(parent, title);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setOption(QFileDialog::DontConfirmOverwrite, !overwrites);
  dialog.setNameFilters(kinds);
  dialog.selectFile(suggestion);
  const auto take_ending = [&dialog](const QString& kind) {
    dialog.setDefaultSuffix(kind.section("*.", -1).chopped(1));
  };
  take_ending(kinds.front());
  QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, take_ending);
  return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

}  // namespace slamscope
