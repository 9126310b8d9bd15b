#include "app/export/film_writer.h"

#include <QBuffer>
#include <QRegularExpression>
#include <QStandardPaths>
#include <filesystem>
#include <utility>

#include <unistd.h>

#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

QRegularExpressionMatch frame_counter(const QString& path) {
  static const QRegularExpression counter("%(0[1-9])?d(?=[^/]*\\.png$)",
                                          QRegularExpression::CaseInsensitiveOption);
  // A name that is no UTF-8 is no valid subject, so only its plain letters are matched.
  return counter.match(QString::fromLatin1(path.toLatin1()));
}

bool is_gif(const QString& path) { return path.endsWith(".gif", Qt::CaseInsensitive); }

QStringList words_of(const char* arguments) { return QString(arguments).split(' '); }

// A GIF has one palette, which is known only at the end. So the first pass keeps the pictures on the disk and
// not in memory, and the second maps them; with no dithering, a frame stores only the pixels that changed.
constexpr const char* gif_first_pass =
    "-map 0 -c:v qtrle -g 100000 -f mov pictures -map 0 -vf palettegen=max_colors=128 -update 1 palette.png";
constexpr const char* gif_second_pass =
    "-i pictures -i palette.png -lavfi paletteuse=dither=none:diff_mode=rectangle -f gif film";
// Untagged, a player guesses the colour matrix from the size. ffmpeg 7 takes the tags from setparams.
constexpr const char* mp4_pass =
    "-vf crop=trunc(iw/2)*2:trunc(ih/2)*2,scale=out_color_matrix=bt709,"
    "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 "
    "-pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv "
    "-crf 18 -movflags +faststart -f mp4 film";

}  // namespace

bool is_film_path(const QString& path) {
  return is_gif(path) || path.endsWith(".mp4", Qt::CaseInsensitive) || frame_counter(path).hasMatch();
}

double playable_rate(const QString& path, double frames_per_second) {
  return is_gif(path) ? std::min(frames_per_second, 50.0) : frames_per_second;
}

FilmWriter::FilmWriter(const QString& path, const QSize& size, double frames_per_second) : path_(path) {
  if (!is_film_path(path)) {
    throw InputError(path.toStdString() +
                     ": a film ends in .mp4 or .gif, or is numbered like frames/%04d.png");
  }
  const std::filesystem::path folder = std::filesystem::absolute(path_from_qt(path)).parent_path();
  std::error_code error;
  if (frame_counter(path).hasMatch()) {
    std::filesystem::create_directories(folder, error);
    return;
  }
  if (::access(folder.c_str(), W_OK) != 0)
    throw InputError(path_from_qt(path).string() +
                     " cannot be written: " + std::generic_category().message(errno));
  scratch_.emplace();
  needs_second_pass_ = is_gif(path);
  run_encoder(words_of("-f rawvideo -pix_fmt rgb0 -s")
              << QString("%1x%2").arg(size.width()).arg(size.height()) << "-r"
              << QString::number(frames_per_second) << "-i"
              << "pipe:0" << words_of(is_gif(path) ? gif_first_pass : mp4_pass));
}

FilmWriter::~FilmWriter() {
  if (encoder_.state() == QProcess::NotRunning) return;
  encoder_.kill();
  encoder_.waitForFinished();
}

void FilmWriter::run_encoder(const QStringList& arguments) {
  const QString program = QStandardPaths::findExecutable("ffmpeg");
  if (program.isEmpty()) {
    throw InputError(
        "MP4 and GIF need ffmpeg, which is not installed (on Debian: apt install ffmpeg). "
        "Numbered frames, such as frames/%04d.png, need nothing.");
  }
  encoder_.setWorkingDirectory(path_to_qt(scratch_->path()));
  encoder_.setStandardOutputFile(QProcess::nullDevice());
  encoder_.start(program, words_of("-loglevel error -nostdin") + arguments);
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
  QBuffer png;
  image.save(&png, "png");
  frames_.emplace_back(frame_path(count_++),
                       [rest = std::string_view(png.data().constData(), png.size())]() mutable {
                         return std::exchange(rest, {});
                       });
}

std::filesystem::path FilmWriter::frame_path(int number) const {
  const QRegularExpressionMatch counter = frame_counter(path_);
  const QString digits = QString::number(number).rightJustified(counter.captured(1).toInt(), '0');
  return path_from_qt(QString(path_).replace(counter.capturedStart(), counter.capturedLength(), digits));
}

bool FilmWriter::finish() {
  if (!scratch_) {
    const auto held = hold_off_signals();
    for (StagedFile& frame : frames_) frame.commit();
    // The rest of an earlier, longer film would play on as part of this one.
    std::error_code error;
    for (int stale = count_; std::filesystem::is_regular_file(frame_path(stale), error); ++stale)
      std::filesystem::remove(frame_path(stale), error);
    return true;
  }
  encoder_.closeWriteChannel();
  if (encoder_.state() != QProcess::NotRunning) return false;
  if (encoder_.exitStatus() != QProcess::NormalExit || encoder_.exitCode() != 0) encoder_failed();
  if (std::exchange(needs_second_pass_, false)) {
    run_encoder(words_of(gif_second_pass));
    return false;
  }
  copy_atomically(scratch_->path() / "film", path_from_qt(path_));
  return true;
}

}  // namespace slamscope
