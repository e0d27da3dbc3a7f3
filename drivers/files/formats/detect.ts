import type { ProbedFile } from '../text/lines.js';
import { NotARecordError, type Reading, type Track } from '../track.js';
import { isCosmos, readCosmos } from './cosmos.js';
import { isCsmip, readCsmip } from './csmip.js';
import { isText, readDelimited } from './delimited.js';
import { isEsm, readEsm } from './esm.js';
import { isGeonet, readGeonet } from './geonet.js';
import { isHdf5, isMat73, readHdf5 } from './hdf5.js';
import { isKnet, readKnet } from './knet.js';
import { isLvm, readLvm } from './lvm.js';
import { isMat, readMat } from './mat.js';
import { isMiniseed, readMiniseed } from './miniseed.js';
import { readNpy } from './npy.js';
import { isOpenEew, readOpenEew } from './openeew.js';
import { isPeer, readPeer } from './peer.js';
import { isSac, readSac } from './sac.js';
import { isSlist, readSlist } from './slist.js';
import { isSmc, readSmc } from './smc.js';
import { readTdms } from './tdms.js';
import { isUff, readUff } from './uff.js';
import { refuseUnread, startsWith } from './unread.js';
import { isWav, readWav } from './wav.js';

export interface Format {
  name: string;
  matches: (file: ProbedFile) => boolean;
  read: (file: ProbedFile, reading: Reading) => Promise<Track[]>;
}

/** The first that matches is used. */
const formats: Format[] = [
  { name: 'tdms', matches: startsWith('TDSm'), read: readTdms },
  { name: 'npy', matches: startsWith('\x93NUMPY'), read: readNpy },
  { name: 'mat', matches: isMat, read: readMat },
  { name: 'mat', matches: isMat73, read: readHdf5 },
  { name: 'hdf5', matches: isHdf5, read: readHdf5 },
  { name: 'wav', matches: isWav, read: readWav },
  { name: 'sac', matches: isSac, read: readSac },
  { name: 'mseed', matches: isMiniseed, read: readMiniseed },
  { name: 'uff', matches: isUff, read: readUff },
  { name: 'lvm', matches: isLvm, read: readLvm },
  { name: 'knet', matches: isKnet, read: readKnet },
  { name: 'cosmos', matches: isCosmos, read: readCosmos },
  { name: 'geonet', matches: isGeonet, read: readGeonet },
  { name: 'esm', matches: isEsm, read: readEsm },
  { name: 'slist', matches: isSlist, read: readSlist },
  { name: 'at2', matches: isPeer, read: readPeer },
  { name: 'v2', matches: isCsmip, read: readCsmip },
  { name: 'smc', matches: isSmc, read: readSmc },
  { name: 'openeew', matches: isOpenEew, read: readOpenEew },
  { name: 'csv', matches: isText, read: readDelimited },
];

export function detectFormat(file: ProbedFile): Format {
  refuseUnread(file);
  const format = formats.find(({ matches }) => matches(file));
  if (format) return format;
  throw new NotARecordError(
    `${file.name}: the content is not of a format that is read (${[...new Set(formats.map(({ name }) => name))].join(', ')}, npz, xlsx, zip). Export the samples as CSV.`,
  );
}
