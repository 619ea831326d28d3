//! A damaged FST file gives an error. It causes no panic, and no allocation of a size read from
//! damaged data.

use std::io::Cursor;
use std::ops::ControlFlow;

use lvdssim_wave::write::{Header, Timescale, Value, Writer};
use lvdssim_wave::{ReadError, Wave};

fn sample() -> Vec<u8> {
    let mut header = Header::new(Timescale::Nanosecond);
    let (clock, count) = (header.bits("tb", "clock", 1), header.bits("tb", "count", 8));
    let mut file = Cursor::new(Vec::new());
    let mut writer = Writer::fst(&mut file, &header).unwrap();
    for time in 0..200 {
        writer.change(time, clock, Value::Bits(time % 2)).unwrap();
        writer.change(time, count, Value::Bits(time % 5)).unwrap();
    }
    writer.finish(200).unwrap();
    file.into_inner()
}

/// How many changes the file has.
fn read(bytes: Vec<u8>) -> Result<usize, ReadError> {
    let mut wave = Wave::from_reader(Cursor::new(bytes))?;
    let (nets, mut count) = (wave.signals().iter().map(|s| s.net()).collect::<Vec<_>>(), 0);
    wave.changes(&nets, |changes| {
        count += changes.len();
        ControlFlow::Continue(())
    })?;
    Ok(count)
}

#[test]
fn a_size_of_4_gib_is_refused_before_it_is_allocated() {
    let sample = sample();
    assert!(read(sample.clone()).unwrap() >= 400);
    let message = |at: usize| {
        let mut damaged = sample.clone();
        damaged[at..at + 5].copy_from_slice(&[0xfe, 0xff, 0xff, 0xff, 0x0f]);
        read(damaged).err().map(|error| error.to_string())
    };
    let messages = (0..sample.len() - 5).filter_map(message);
    let of_changes = "changes is 4294967294, past the limit of 1073741824";
    assert_eq!(messages.filter(|message| message.contains(of_changes)).count(), 2);
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_reported_as_cut_off() {
    let sample = sample();
    // The first nine bytes identify the format.
    for length in 9..sample.len() {
        let message = read(sample[..length].to_vec()).unwrap_err().to_string();
        assert!(message.contains(&format!("at byte {length}")), "{message}");
        assert!(message.contains("is cut off"), "{message}");
    }
}

#[test]
fn damage_is_reported_with_the_block_that_has_it() {
    let sample = sample();
    let (mut start, mut rejected) = (330, 0);
    for name in ["FST hierarchy block", "FST geometry block", "FST value block"] {
        let length = u64::from_be_bytes(sample[start + 1..start + 9].try_into().unwrap());
        let end = start + 1 + length as usize;
        for at in start + 9..end {
            let mut damaged = sample.clone();
            damaged[at] ^= 0xa5;
            match read(damaged) {
                Ok(_) => {}
                Err(ReadError::InBlock { block, offset, .. }) => {
                    assert_eq!((block, offset), (name, start as u64), "byte {at}");
                    rejected += 1;
                }
                Err(other) => panic!("byte {at}: {other}"),
            }
        }
        start = end;
    }
    assert!(rejected > 50, "only {rejected} are refused");
}
