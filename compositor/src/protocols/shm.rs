//! `wl_shm`: pools of a client's memory, and buffers inside them.

use std::io;
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex};

use transom_render::{Format, Size};
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::protocol::wl_shm::{self, WlShm};
use wayland_server::protocol::wl_shm_pool::{self, WlShmPool};
use wayland_server::{Client, DisplayHandle, Resource, WEnum};

use super::{Call, lock};
use crate::clients::{Identity, OverLimit};
use crate::limits;
use crate::state::State;
use crate::surface::{Mapping, Pool, ShmBuffer};

const FORMATS: [(wl_shm::Format, Format); 5] = [
    (wl_shm::Format::Argb8888, Format::Argb8888),
    (wl_shm::Format::Xrgb8888, Format::Xrgb8888),
    (wl_shm::Format::Abgr8888, Format::Abgr8888),
    (wl_shm::Format::Xbgr8888, Format::Xbgr8888),
    (wl_shm::Format::Rgb565, Format::Rgb565),
];

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, WlShm, ()>(1, ());
}

global!(WlShm, bound: offer_formats);
handle!(WlShm, () => on_shm);
handle!(WlShmPool, Mutex<Arc<Pool>> => on_pool);
handle!(WlBuffer, ShmBuffer);

fn offer_formats(_: &mut State, shm: WlShm) {
    FORMATS.iter().for_each(|(format, _)| shm.format(*format));
}

#[derive(Debug, thiserror::Error)]
enum PoolError {
    #[error(transparent)]
    Limit(#[from] OverLimit),
    #[error("the pool cannot be mapped: {0}")]
    Map(#[from] io::Error),
}

/// Maps `length` bytes at the cost of the client's package.
fn map(
    client: &Client,
    length: usize,
    map: impl FnOnce() -> io::Result<Mapping>,
) -> Result<Arc<Pool>, PoolError> {
    let account = &Identity::of(client).account;
    let _charges = [account.pools.charge(1)?, account.pool_bytes.charge(length)?];
    Ok(Arc::new(Pool { mapping: map()?, _charges }))
}

impl State {
    fn refuse_pool(&self, resource: &impl Resource, error: PoolError) {
        match error {
            PoolError::Limit(limit) => self.expel(resource, limit),
            PoolError::Map(_) => resource.post_error(wl_shm::Error::InvalidFd, error.to_string()),
        }
    }
}

fn on_shm(state: &mut State, mut call: Call<WlShm>, request: wl_shm::Request) {
    let (shm, client) = (call.resource, call.client);
    let wl_shm::Request::CreatePool { id, fd, size } = request else { return };
    let Ok(length @ 1..) = usize::try_from(size) else {
        return shm.post_error(wl_shm::Error::InvalidStride, format!("a pool of {size} bytes"));
    };
    match map(client, length, || Mapping::new(fd.as_fd(), length)) {
        Ok(pool) => _ = call.init(id, Mutex::new(pool)),
        Err(error) => state.refuse_pool(shm, error),
    }
}

fn on_pool(
    state: &mut State,
    mut call: Call<WlShmPool, Mutex<Arc<Pool>>>,
    request: wl_shm_pool::Request,
) {
    let (wl_pool, client, mut pool) = (call.resource, call.client, lock(call.data));
    match request {
        wl_shm_pool::Request::CreateBuffer { id, offset, width, height, stride, format } => {
            let Some(&(_, format)) = FORMATS.iter().find(|(it, _)| WEnum::Value(*it) == format)
            else {
                return wl_pool
                    .post_error(wl_shm::Error::InvalidFormat, "this format was not offered");
            };
            match place(&pool, offset, Size::new(width, height), stride, format) {
                Ok(buffer) => _ = call.init(id, buffer),
                Err(cause) => wl_pool.post_error(wl_shm::Error::InvalidStride, cause),
            }
        }
        wl_shm_pool::Request::Resize { size } => match usize::try_from(size) {
            Ok(length) if length == pool.mapping.len() => {}
            // Older buffers keep the older mapping, so no address changes under them.
            Ok(length) if length > pool.mapping.len() => {
                match map(client, length, || pool.mapping.grown(length)) {
                    Ok(grown) => *pool = grown,
                    Err(error) => state.refuse_pool(wl_pool, error),
                }
            }
            _ => wl_pool.post_error(wl_shm::Error::InvalidFd, "a pool cannot shrink"),
        },
        _ => {}
    }
}

fn place(
    pool: &Arc<Pool>,
    offset: i32,
    size: Size,
    stride: i32,
    format: Format,
) -> Result<ShmBuffer, String> {
    let (width, height) = size.to_tuple();
    if width.max(height) > limits::SIDE {
        return Err(format!(
            "{width}x{height} is over the limit of {} pixels a side",
            limits::SIDE
        ));
    }
    let buffer = usize::try_from(offset).ok().zip(usize::try_from(stride).ok());
    let buffer = buffer.map(|(offset, stride)| ShmBuffer {
        pool: pool.clone(),
        offset,
        size,
        stride,
        format,
    });
    buffer.filter(|buffer| buffer.pixels().is_some()).ok_or_else(|| {
        let length = pool.mapping.len();
        format!(
            "{width}x{height} at offset {offset} with stride {stride} does not fit {length} bytes"
        )
    })
}
