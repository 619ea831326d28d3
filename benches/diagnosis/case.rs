//! One case of the benchmark: how it is generated, checked and saved.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use lvdssim_link::{Channels, Picture};
use lvdssim_receive::{Finding, Options, Severity};
use lvdssim_wave::Wave;

use crate::design::Design;
use crate::faults::{self, Fault};
use crate::pictures::{BLACK, Image, Kind, Photos};
use crate::transmitter::transmit;
use crate::wires::{Channel, vcd};

pub const MAX_FAULTS: usize = 3;
/// One in this many cases has no fault.
const FAULTLESS_ONE_IN: u8 = 10;

pub struct Case {
    pub number: u64,
    pub design: Design,
    pub kind: Kind,
    picture: Image,
    /// The picture that the check is given.
    expected: Image,
    pub faults: Vec<Fault>,
}

impl Case {
    pub fn new(seed: u64, number: u64, photos: &Photos) -> Result<Case> {
        let rng = &mut Rng::with_seed(Rng::with_seed(seed).u64(..) ^ number).fork();
        let design = Design::random(rng);
        let count = if rng.u8(..FAULTLESS_ONE_IN) == 0 { 0 } else { rng.usize(1..=MAX_FAULTS) };
        let faults = faults::random(rng, &design, count);
        // The picture is generated last, so that other photographs do not change the rest.
        let kind = Kind::ALL[rng.usize(..Kind::ALL.len())];
        let picture = kind.draw(rng, design.size(), photos);
        let expected = match faults[..] {
            [Fault::LossyPicture { has_palette }] => picture.saved_with_losses(has_palette)?,
            _ => picture.clone(),
        };
        Ok(Case { number, design, kind, picture, expected, faults })
    }

    /// What a correct design would send for the picture that the check is given.
    pub fn meant(&self, is_blanking_black: bool) -> Vec<Channel> {
        transmit(&self.design, &self.expected, &[], is_blanking_black)
    }

    fn vcd(&self, sent: &[Channel]) -> Result<Vec<u8>> {
        Ok(vcd(sent, faults::as_built(&self.design, &self.faults).link_khz)?)
    }

    /// What the design would send if it had these faults.
    pub fn send(&self, faults: &[Fault]) -> Vec<Channel> {
        transmit(&self.design, &self.picture, faults, false)
    }

    /// Like [`Case::send`], but with black in blanking, where any color is legal.
    pub fn send_visible(&self, faults: &[Fault]) -> Vec<Channel> {
        transmit(&self.design, &self.picture, faults, true)
    }

    /// The errors and the warnings about `sent`, in the order of the report.
    pub fn check(&self, sent: &[Channel], expect: bool) -> Result<Vec<Finding>> {
        let mut options = Options::default();
        options.mode = Some(self.design.modeline().parse()?);
        options.channels = Channels::new(self.design.channels);
        options.mapping = Some(self.design.mapping.name.parse()?);

        let mut wave = Wave::from_reader(Cursor::new(self.vcd(sent)?))?;
        // The cases already run in parallel.
        wave.set_threads(1);
        let mut expected = |size, _, _| Ok(self.expected(size).into());
        let expected = expect.then_some(&mut expected as _);
        let mut findings = lvdssim_receive::check(wave.into(), &options, expected)?.findings;
        findings.retain(|finding| finding.severity != Severity::Note);
        Ok(findings)
    }

    /// The picture, centered in a frame of another size as `lvdssim check` does it.
    fn expected(&self, (width, height): (u32, u32)) -> Picture {
        let source = |at: u32, frame: u32, length: usize| {
            let from = at as isize + (length as isize - frame as isize) / 2;
            usize::try_from(from).ok().filter(|&from| from < length)
        };
        let picture = &self.expected;
        Picture::from_fn(width, height, |x, y| {
            let from = source(x, width, picture.width).zip(source(y, height, picture.height));
            from.map_or(BLACK, |(x, y)| picture.pixel(x, y))
        })
    }

    /// Writes the waveform, the picture, and a script that checks them. Returns the command.
    pub fn save(&self, folder: &Path, expect: bool) -> Result<String> {
        let Case { number, design, expected: picture, .. } = self;
        let [wave, png, script] =
            ["vcd", "png", "sh"].map(|extension| folder.join(format!("case-{number}.{extension}")));
        let mut command = format!(
            "lvdssim check {wave:?} --modeline \"{}\" --channels {} --mapping {}",
            design.modeline(),
            design.channels,
            design.mapping.name
        );
        if expect {
            command += &format!(" --expect {png:?}");
        }
        fs::create_dir_all(folder)?;
        fs::write(wave, self.vcd(&self.send(&self.faults))?)?;
        let (width, height) = (picture.width as u32, picture.height as u32);
        image::save_buffer(png, &picture.bytes, width, height, image::ColorType::Rgb8)?;
        fs::write(script, format!("{command}\n"))?;
        Ok(command)
    }
}
