#include "app/export/film_writer.h"

#include <QBuffer>
#include <QDir>
#include <QRegularExpression>
#include <QStandardPaths>
#include <filesystem>

#include "core/io/atomic_file.h"
#include "core/log/input_error.h"

namespace slamscope {
namespace {

QRegularExpressionMatch frame_counter(const QString& path) {
  static const QRegularExpression counter("%(0[1-9])?d(?=[^/]*\\.png$)",
                                          QRegularExpression::CaseInsensitiveOption);
  return counter.match(path);
}

bool is_gif(const QString& path) { return path.endsWith(".gif", Qt::CaseInsensitive); }

QStringList codec_arguments(const QString& path) {
  if (is_gif(path)) {
    // One palette for the film and no dithering, so that a frame stores only the pixels that changed.
    return {"-vf",
            "split[a][b];[a]palettegen=max_colors=128[p];[b][p]paletteuse=dither=none:diff_mode=rectangle",
            "-f", "gif"};
  }
  return {"-vf",       "crop=trunc(iw/2)*2:trunc(ih/2)*2",
          "-pix_fmt",  "yuv420p",
          "-crf",      "18",
          "-movflags", "+faststart",
          "-f",        "mp4"};
}

}  // namespace

bool is_film_path(const QString& path) {
  return is_gif(path) || path.endsWith(".mp4", Qt::CaseInsensitive) || frame_counter(path).hasMatch();
}

FilmWriter::FilmWriter(const QString& path, const QSize& size, double frames_per_second) : path_(path) {
  if (!is_film_path(path)) {
    throw InputError(path.toStdString() +
                     ": a film ends in .mp4 or .gif, or is numbered like frames/%04d.png");
  }
  if (frame_counter(path).hasMatch()) {
    QFileInfo(path).dir().mkpath(".");
  } else {
    start_encoder(size, frames_per_second);
  }
}

FilmWriter::~FilmWriter() {
  if (encoder_.state() == QProcess::NotRunning) return;
  encoder_.kill();
  encoder_.waitForFinished();
}

void FilmWriter::start_encoder(const QSize& size, double frames_per_second) {
  const QString program = QStandardPaths::findExecutable("ffmpeg");
  if (program.isEmpty()) {
    throw InputError(
        "MP4 and GIF need ffmpeg, which is not installed (on Debian: apt install ffmpeg). "
        "Numbered frames, such as frames/%04d.png, need nothing.");
  }
  scratch_ = std::make_unique<QTemporaryDir>(QFileInfo(path_).absolutePath() + "/.slamscope-XXXXXX");
  if (!scratch_->isValid())
    throw InputError((path_ + " cannot be written: " + scratch_->errorString()).toStdString());
  draft_ = scratch_->filePath("film");
  encoder_.setWorkingDirectory(scratch_->path());
  encoder_.setStandardOutputFile(QProcess::nullDevice());
  encoder_.start(program, QStringList{"-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb0", "-s",
                                      QString("%1x%2").arg(size.width()).arg(size.height()), "-r",
                                      QString::number(frames_per_second), "-i", "pipe:0"} +
                              codec_arguments(path_) + QStringList{"film"});
  if (!encoder_.waitForStarted()) encoder_failed();
}

void FilmWriter::encoder_failed() {
  const QString said = QString::fromUtf8(encoder_.readAllStandardError()).trimmed().right(400);
  throw InputError(
      ("ffmpeg could not write " + path_ + ": " + (said.isEmpty() ? encoder_.errorString() : said))
          .toStdString());
}

bool FilmWriter::ready() const {
  return encoder_.state() == QProcess::NotRunning || encoder_.bytesToWrite() < (16 << 20);
}

void FilmWriter::add(const QImage& image) {
  if (scratch_) {
    if (encoder_.state() != QProcess::Running) encoder_failed();
    const QImage pixels = image.convertToFormat(QImage::Format_RGBX8888);
    encoder_.write(reinterpret_cast<const char*>(pixels.constBits()), pixels.sizeInBytes());
    return;
  }
  const QRegularExpressionMatch counter = frame_counter(path_);
  const QString number = QString::number(count_++).rightJustified(counter.captured(1).toInt(), '0');
  QBuffer png;
  image.save(&png, "png");
  write_atomically(
      QString(path_).replace(counter.capturedStart(), counter.capturedLength(), number).toStdString(),
      png.data().toStdString());
}

bool FilmWriter::finish() {
  if (!scratch_) return true;
  encoder_.closeWriteChannel();
  if (encoder_.state() != QProcess::NotRunning) return false;
  if (encoder_.exitStatus() != QProcess::NormalExit || encoder_.exitCode() != 0) encoder_failed();
  std::error_code error;
  std::filesystem::rename(draft_.toStdString(), path_.toStdString(), error);
  if (error) throw InputError(path_.toStdString() + " cannot be written: " + error.message());
  return true;
}

}  // namespace slamscope
